// The only file that includes Boost.Graph, which is slow to compile.
#include "layout.hpp"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/fruchterman_reingold.hpp>
#include <boost/graph/topology.hpp>
#include <cmath>
#include <numeric>

#include "opinfer/core/random.hpp"

namespace opinfer::report {
namespace {

using LayoutGraph = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;

// Boost's distance guards against an overflow that cannot happen here, at several times the cost.
struct Plane : boost::rectangle_topology<> {
  using boost::rectangle_topology<>::rectangle_topology;
  static double norm(const point_difference_type& d) { return std::sqrt(dot(d, d)) + 1e-12; }
  static double distance(const point_type& a, const point_type& b) {
    return std::sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])) + 1e-12;
  }
};

// Each node is repelled by all others in a small graph, and by a random sample in a large one.
struct SampledPairs {
  static constexpr int kMostPartners = 100;
  Random random{0};

  template <typename Repel>
  void operator()(const LayoutGraph& graph, Repel repel) {
    const auto count = static_cast<int>(boost::num_vertices(graph));
    for (int k = 0; k < std::min(count, kMostPartners); ++k) {
      const int shift = count <= kMostPartners ? k : random.below(count);
      for (int node = 0; node < count; ++node) repel(node, (node + shift) % count);
    }
  }
};

std::vector<Point> spring_layout(int nodes, const std::vector<std::pair<int, int>>& links) {
  LayoutGraph graph(links.begin(), links.end(), nodes);
  // A weak tie of everyone to one hidden node keeps separate parts from drifting apart.
  const auto hub = boost::add_vertex(graph);
  for (int node = 0; node < nodes; ++node) boost::add_edge(hub, node, graph);

  // The natural length of a link is 1, and the plane so wide that nobody meets its edge.
  const double radius = std::sqrt(nodes);
  const Plane plane(-10 * radius, -10 * radius, 10 * radius, 10 * radius);
  std::vector<Plane::point_type> places(nodes + 1);
  std::vector<Plane::point_difference_type> moves(nodes + 1);
  Random random(0);
  for (auto& place : places) {
    for (const int axis : {0, 1}) place[axis] = random.uniform({-radius, radius});
  }
  const double mean_degree = std::max(2.0, 2.0 * links.size() / nodes);
  const auto attraction = [&](const auto& link, double, double distance, const LayoutGraph&) {
    const bool hidden = boost::source(link, graph) == hub || boost::target(link, graph) == hub;
    return hidden ? 0.6 * distance : 2 * distance * distance / mean_degree;
  };
  const double sampled = std::max(1.0, (nodes + 1.0) / SampledPairs::kMostPartners);
  const auto repulsion = [&](auto from, auto to, double, double distance, const LayoutGraph&) {
    return from == hub || to == hub ? 0 : sampled / std::max(distance, 0.2);
  };
  const int rounds = std::clamp(100'000 / nodes, 30, 120);
  boost::fruchterman_reingold_force_directed_layout(
      graph, places.data(), plane, attraction, repulsion, SampledPairs(),
      boost::linear_cooling<double>(rounds, radius / 4), moves.data());

  std::vector<Point> points(nodes);
  for (int node = 0; node < nodes; ++node) points[node] = {places[node][0], places[node][1]};
  return points;
}

void stretch(std::vector<Point>& points, const Box& box) {
  for (const auto axis : {&Point::x, &Point::y}) {
    const auto [first, last] = std::ranges::minmax(points, {}, axis);
    const double span = last.*axis - first.*axis;
    for (Point& point : points) {
      const double share = span > 0 ? (point.*axis - first.*axis) / span : 0.5;
      point.*axis = axis == &Point::x ? box.left + share * box.width : box.top + share * box.height;
    }
  }
}

// Springs crowd the middle of a graph. This pushes close nodes apart, to make room for names.
void loosen(std::vector<Point>& points, const Box& box) {
  const double room = 0.72 * std::sqrt(box.width * box.height / (points.size() + 8));
  std::vector<int> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  for (int round = 0; round < 30; ++round) {
    std::ranges::stable_sort(order, {}, [&](int node) { return points[node].x; });
    for (auto one = order.begin(); one != order.end(); ++one) {
      Point& a = points[*one];
      for (auto other = one + 1; other != order.end() && points[*other].x - a.x < room; ++other) {
        Point& b = points[*other];
        const Point gap{b.x - a.x, b.y - a.y};
        const double distance = std::sqrt(gap.x * gap.x + gap.y * gap.y);
        if (distance >= room || distance == 0) continue;
        const double push = 0.4 * (room - distance) / distance;
        a = {a.x - push * gap.x, a.y - push * gap.y};
        b = {b.x + push * gap.x, b.y + push * gap.y};
      }
    }
    stretch(points, box);
  }
}

}  // namespace

std::vector<Point> lay_out(int nodes, const std::vector<std::pair<int, int>>& links,
                           const Box& box) {
  if (nodes == 0) return {};
  std::vector<Point> points = spring_layout(nodes, links);
  stretch(points, box);
  loosen(points, box);
  return points;
}

}  // namespace opinfer::report
