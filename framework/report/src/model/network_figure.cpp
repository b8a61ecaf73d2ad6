#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "draw/words.hpp"
#include "figures.hpp"
#include "layout.hpp"
#include "opinfer/core/network.hpp"

namespace opinfer::report {
namespace {

constexpr std::size_t kMostEdges = 12'000;
constexpr std::string_view kPositiveColour = "#5f6b76";

double strength_of(const Edge& edge) { return std::abs(edge.weight.value_or(0)); }

// How large things are drawn, so that more agents still leave room.
struct Sizes {
  double node = 0;
  double font = 0;
  double widest_line = 0;
  double opacity = 0;
  double full_weight = 0;  // The weight that gets the widest line.

  double line(double weight) const {
    return widest_line * (0.12 + 0.88 * std::min(weight / full_weight, 1.0));
  }
  Stroke stroke(const Edge& edge) const {
    const double width = edge.weight ? line(strength_of(edge)) : 0.25 * widest_line;
    // A thin dashed line would be lost among the solid ones.
    if (edge.sign < 0) return {kVermilion, std::max(width, 0.3 * widest_line), 0.9, true};
    return {kPositiveColour, width, opacity};
  }
};

Sizes sizes_for(int agents, const std::vector<Edge>& edges) {
  std::vector<double> weights;
  for (const Edge& edge : edges) {
    if (strength_of(edge) > 0) weights.push_back(strength_of(edge));
  }
  const double scale = std::clamp(std::pow(25.0 / std::max(agents, 1), 0.33), 0.25, 1.0);
  return {.node = 10 * scale,
          .font = std::max(9.0, 12 * std::sqrt(scale)),
          .widest_line = 4.5 * scale,
          .opacity = std::clamp(8 / std::sqrt(edges.size() + 1.0), 0.2, 0.7),
          .full_weight = weights.empty() ? 1 : quantile(sorted_finite(weights), 0.95)};
}

// Each direction of a link has the half of the line that is nearer to the one who listens. An edge
// that is not returned has the whole line, and an arrow.
void draw_edges(Canvas& canvas, const std::vector<Edge>& edges, const std::vector<Point>& places,
                const Sizes& sizes) {
  std::vector<std::pair<int, int>> pairs(edges.size());
  std::ranges::transform(edges, pairs.begin(),
                         [](const Edge& edge) { return std::pair(edge.source, edge.target); });
  std::ranges::sort(pairs);

  struct Bundle {
    Stroke stroke;
    Path lines;
    Path arrows;
  };
  std::map<std::pair<bool, long>, Bundle> bundles;  // Negative edges come last, and so on top.
  for (const Edge& edge : edges) {
    const Stroke stroke = sizes.stroke(edge);
    Bundle& bundle = bundles[{stroke.dashed, std::lround(10 * stroke.width)}];
    bundle.stroke = stroke;
    const Point from = places[edge.source];
    const Point to = places[edge.target];
    if (std::ranges::binary_search(pairs, std::pair(edge.target, edge.source))) {
      bundle.lines.move({(from.x + to.x) / 2, (from.y + to.y) / 2}).line(to);
      continue;
    }
    const double length = std::max(std::hypot(to.x - from.x, to.y - from.y), 1.0);
    const Point along{(to.x - from.x) / length, (to.y - from.y) / length};
    const auto before_end = [&](double back, double aside) {
      return Point{to.x - back * along.x - aside * along.y,
                   to.y - back * along.y + aside * along.x};
    };
    const double tip = 1.2 * sizes.node;
    const double wing = 0.3 * sizes.node + 0.6 * stroke.width;
    bundle.lines.move(from).line(before_end(tip + 2.4 * wing, 0));
    bundle.arrows.move(before_end(tip, 0)).line(before_end(tip + 2.4 * wing, wing));
    bundle.arrows.line(before_end(tip + 2.4 * wing, -wing)).close();
  }
  for (const auto& [key, bundle] : bundles) {
    canvas.stroke(bundle.lines, bundle.stroke);
    canvas.fill(bundle.arrows, bundle.stroke.colour, bundle.stroke.opacity);
  }
}

// The best connected are named first, each on a side where the name covers nothing. Returns how
// many found room.
int draw_names(Canvas& canvas, const Model& model, const std::vector<Point>& places,
               const Sizes& sizes) {
  const int most = model.size() <= 300 ? model.size() : 60;
  std::vector<int> order(model.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](int i) { return model.agents[i].neighbours.size(); });
  order.resize(most);
  std::vector<Box> taken;
  const double r = 1.2 * sizes.node;
  taken.reserve(2 * order.size());
  for (const int i : order) taken.push_back({places[i].x - r, places[i].y - r, 2 * r, 2 * r});

  int named = 0;
  for (const int i : order) {
    const std::string name = shortened(model.names[i], model.size() > 60 ? 14 : 22);
    const double w = text_width(name, sizes.font);
    const double h = sizes.font + 1;
    const auto [x, y] = places[i];
    for (const Box& box : {Box{x - w / 2, y - r - h - 1, w, h}, Box{x - w / 2, y + r + 1, w, h},
                           Box{x + r + 1, y - h / 2, w, h}, Box{x - r - w - 1, y - h / 2, w, h}}) {
      if (box.left < 0 || box.right() > canvas.width() ||
          std::ranges::any_of(taken, [&](const Box& other) { return box.overlaps(other); })) {
        continue;
      }
      taken.push_back(box);
      canvas.fill(Path().box(box), kWhite, 0.7);
      canvas.text(box.centre(), name, {sizes.font, Align::kMiddle});
      ++named;
      break;
    }
  }
  return named;
}

std::vector<LegendEntry> edge_legend(const std::vector<Edge>& edges, const Sizes& sizes) {
  std::vector<LegendEntry> entries;
  const auto add = [&](const std::string& label, const Edge& example) {
    Stroke stroke = sizes.stroke(example);
    stroke.opacity = 0.8;
    entries.push_back({.label = label, .line = stroke});
  };
  if (std::ranges::any_of(edges, [](const Edge& edge) { return edge.weight.has_value(); })) {
    for (const double weight : {sizes.full_weight / 4, sizes.full_weight}) {
      add(fmt::format("weight {:.2g}", weight), {.weight = weight});
    }
  }
  if (std::ranges::any_of(edges, [](const Edge& edge) { return edge.sign < 0; })) {
    add("negative", {.sign = -1});
  }
  return entries;
}

Figure draw_network(const Model& model, const RuleStyles& styles) {
  std::vector<Edge> edges = network_of(model).edges;
  const std::size_t all_edges = edges.size();
  if (all_edges > kMostEdges) {
    std::ranges::nth_element(edges, edges.begin() + kMostEdges, std::greater(), strength_of);
    edges.resize(kMostEdges);
  }
  std::vector<std::pair<int, int>> links(edges.size());
  std::ranges::transform(edges, links.begin(), [](const Edge& edge) {
    return std::pair<int, int>(std::minmax(edge.source, edge.target));
  });
  std::ranges::sort(links);
  links.erase(std::unique(links.begin(), links.end()), links.end());

  const Sizes sizes = sizes_for(model.size(), edges);
  Canvas canvas(model.size() > 40 ? kPageWidth : 720);
  add_legend(canvas, styles.legend());
  add_legend(canvas, edge_legend(edges, sizes));
  const Box area = canvas.take(std::clamp(300.0 + 9 * model.size(), 340.0, 860.0));
  const std::vector<Point> places =
      lay_out(model.size(), links, {50, area.top + 34, area.width - 100, area.height - 64});
  draw_edges(canvas, edges, places, sizes);
  for (int i = 0; i < model.size(); ++i) {
    canvas.marker(places[i], styles.of_rule(model.agents[i].rule), sizes.node,
                  fmt::format("{}: {}", model.names[i], model.agents[i].rule));
  }
  const int named = draw_names(canvas, model, places, sizes);

  std::string caption =
      "Colour and shape give each agent's rule. The half of a line nearer to an agent is as wide "
      "as the weight that this agent gives the other; a rule without weights draws it thin. An "
      "arrow is influence that is not returned.";
  if (edges.size() < all_edges) {
    caption += fmt::format(" These are the {} strongest of {} edges.", edges.size(), all_edges);
  }
  if (named < model.size()) caption += " Point at an agent to see its name.";
  return {"network", "Who influences whom", caption, std::move(canvas)};
}

}  // namespace

Figure network_figure(const Model& model, const RuleStyles& styles) {
  constexpr int kExcerptAgents = 120;
  if (model.size() <= kMostDrawnAgents) return draw_network(model, styles);
  const Model excerpt = excerpt_of(model, kExcerptAgents);
  Figure figure = draw_network(excerpt, styles);
  figure.caption = fmt::format(
      "These are {} of {} agents: {}, who has the most neighbours, and those nearest to it; "
      "network.graphml has all. {}",
      excerpt.size(), model.size(), shortened(excerpt.names.front()), figure.caption);
  return figure;
}

}  // namespace opinfer::report
