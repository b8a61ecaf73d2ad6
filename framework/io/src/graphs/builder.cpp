#include "builder.hpp"

#include <cmath>
#include <set>

#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

std::pair<int, int> ends_of(const Link& link) { return {link.source, link.target}; }

int sign_of(const Link& link) {
  const double weight = link.weight.value_or(1);
  return weight == 0 ? 0 : link.sign.value_or(weight < 0 ? -1 : 1);
}

}  // namespace

int GraphBuilder::node(std::string_view id, int line) {
  // Other marks, such as NA, are also the codes of countries.
  if (id.starts_with('#') && is_missing_mark(id))
    fail(line, fmt::format("'{}' is a spreadsheet's error, not a node; mend it", id));
  limits::check(std::ssize(id), limits::kNameBytes, file_, "bytes in a node's name");
  const int index = ids_.add(id);
  limits::check(size(), limits::kAgents, file_, "nodes");
  return index;
}

int GraphBuilder::declare_node(std::string_view id, int line) {
  if (id.empty()) fail(line, "a node has no id");
  if (ids_.find(id) >= 0)
    fail(line, fmt::format("two nodes are called '{}'; rename one", printable(id)));
  return node(id, line);
}

int GraphBuilder::known_node(std::string_view id, int line) const {
  const int index = ids_.find(id);
  if (index < 0)
    fail(line,
         fmt::format("an edge names '{}', which is not among the nodes; add it", printable(id)));
  return index;
}

void GraphBuilder::set_label(int node, std::string_view label) {
  limits::check(std::ssize(label), limits::kNameBytes, file_, "bytes in a node's name");
  labels_.resize(size());
  labels_[node] = as_name(label);
}

void GraphBuilder::set_rule(int node, std::string_view rule) {
  limits::check(std::ssize(rule), limits::kNameBytes, file_, "bytes in a rule's name");
  data_.rules.resize(size());
  data_.rules[node] = trim(rule);
}

std::optional<double> GraphBuilder::weight(std::string_view text, int line, char decimal) const {
  const std::optional<double> value = read_number(text, decimal);
  if (!value && !is_missing_mark(text)) {
    fail(line, fmt::format("the weight '{}' is not a finite number; mend it, and check that the "
                           "file is an edge list, a matrix, GraphML, GML or Pajek",
                           printable(text)));
  }
  return value;
}

std::optional<int> GraphBuilder::sign(std::string_view text, int line) const {
  text = trim(text);
  if (const std::optional<double> value = read_number(text))
    return *value == 0 ? 0 : *value < 0 ? -1 : 1;
  const std::string word = fold(text);
  if (text == "+" || is_one_of(word, {"positive", "pos"})) return 1;
  if (is_one_of(text, {"-", "\u2212", "\u2013"}) || is_one_of(word, {"negative", "neg"})) return -1;
  if (is_missing_mark(text)) return std::nullopt;
  fail(line, fmt::format("the sign is '{}', but must be 1, -1, + or -", printable(text)));
}

bool GraphBuilder::is_missing_code(const Link& link) const {
  return link.weight && std::ranges::count(options_.missing, *link.weight) > 0;
}

void GraphBuilder::start_relation(std::string_view number, std::string_view name) {
  relations_.add(name.empty() ? number : name);
  const std::string& wanted = options_.relation;
  in_wanted_relation_ = wanted.empty() || wanted == "all" || wanted == number ||
                        (!name.empty() && fold(wanted) == fold(name));
  found_relation_ = found_relation_ || in_wanted_relation_;
}

// A file without relations is taken whole, since one option serves all graph files of a run.
void GraphBuilder::check_relations() const {
  if (options_.relation.empty() && relations_.size() > 1) {
    fail(0, fmt::format("holds the relations {}; name one with --graph-relation, or give "
                        "--graph-relation all to join them",
                        list_names(relations_.all())));
  }
  if (relations_.size() > 0 && !found_relation_) {
    fail(0, fmt::format("has no relation '{}', but {}; check --graph-relation",
                        printable(options_.relation), list_names(relations_.all())));
  }
}

void GraphBuilder::warn_of_two_modes(int first_set) {
  warn("two_modes", fmt::format("has two sets of nodes, of which the second starts at number {}; "
                                "both are taken for agents",
                                first_set + 1));
}

// RSiena's data has ties of 0 and 1, with 6 or 9 for missing, 10 for impossible and 11 for certain.
void GraphBuilder::warn_of_codes() {
  const std::set<double> usual = {-99, -9, 6, 9, 10, 11, 77, 88, 97, 98, 99, 999};
  std::set<double> codes;
  bool has_ones = false;
  for (const Link& link : links_) {
    const double weight = link.weight.value_or(0);
    has_ones = has_ones || weight == 1;
    if (usual.contains(weight)) {
      codes.insert(weight);
    } else if (weight != 0 && std::abs(weight) != 1) {
      return;
    }
  }
  codes.erase(11);
  if (!has_ones || codes.empty()) return;
  warn("suspicious_codes",
       fmt::format("beside ties of 1 it has only {}, taken for weights; if such a code stands for "
                   "a missing or impossible tie, give --graph-missing={}",
                   fmt::join(codes, " and "), fmt::join(codes, ",")));
}

void GraphBuilder::add(const Link& link) {
  if (!in_wanted_relation_ || is_missing_code(link)) return;
  if (link.sign == 1 && link.weight.value_or(0) < 0)
    fail(link.line, "an edge has a positive sign and a negative weight; mend one");
  limits::check(std::ssize(links_) + 1, limits::kEdges, file_, "edges");
  links_.push_back(link);
}

void GraphBuilder::warn(std::string code, std::string_view message) {
  data_.warnings.push_back({std::move(code), fmt::format("{}: {}.", file_, message)});
}

void GraphBuilder::fail(int line, std::string_view problem) const {
  if (line == 0) refuse("{}: {}", file_, problem);
  refuse("{}, line {}: {}", file_, line, problem);
}

void GraphBuilder::name_nodes() {
  labels_.resize(size());
  Names names;
  for (int i = 0; i < size(); ++i) {
    const std::string& name = labels_[i].empty() ? ids_[i] : labels_[i];
    if (names.add(composed(name)) == i) continue;
    warn("repeated_labels",
         fmt::format("several nodes have the label '{}', so all go by their ids", printable(name)));
    names = ids_;
    break;
  }
  data_.network.names = names.all();
  if (!data_.rules.empty()) data_.rules.resize(size());
  if (!sorted_) return;

  std::vector<int> new_index(size());
  int next = 0;
  for (const int old : names.sorted()) {
    data_.network.names[next] = names[old];
    new_index[old] = next++;
  }
  for (Link& link : links_) {
    link.source = new_index[link.source];
    link.target = new_index[link.target];
  }
}

void GraphBuilder::drop_loops_and_repeats() {
  const auto loops =
      std::erase_if(links_, [](const Link& link) { return link.source == link.target; });
  if (loops > 0) warn("self_loops", fmt::format("left out {}", counted(loops, "self loop")));

  std::ranges::stable_sort(links_, {}, ends_of);
  for (std::size_t k = 1; k < links_.size(); ++k) {
    const Link& link = links_[k];
    const Link& before = links_[k - 1];
    if (ends_of(link) == ends_of(before) &&
        (link.weight != before.weight || sign_of(link) != sign_of(before))) {
      fail(link.line,
           fmt::format(
               "the edge from '{}' to '{}' is listed again with another weight or sign; keep one",
               printable(data_.network.names[link.source]),
               printable(data_.network.names[link.target])));
    }
  }
  const auto same_ends = [](const Link& a, const Link& b) { return ends_of(a) == ends_of(b); };
  const auto end = std::unique(links_.begin(), links_.end(), same_ends);
  if (end == links_.end()) return;
  warn("repeated_edges", fmt::format("left out {}", counted(links_.end() - end, "repeated edge")));
  links_.erase(end, links_.end());
}

const Link* GraphBuilder::find_link(int source, int target) const {
  const auto found = std::ranges::lower_bound(links_, std::pair(source, target), {}, ends_of);
  return found != links_.end() && ends_of(*found) == std::pair(source, target) ? &*found : nullptr;
}

// Nobody lists just some links of an undirected graph twice.
bool GraphBuilder::lists_directions() {
  std::size_t both_ways = 0;
  std::size_t one_way = 0;
  for (const Link& link : links_) {
    if (!link.directed) ++(find_link(link.target, link.source) == nullptr ? one_way : both_ways);
  }
  if (both_ways == 0 || one_way == 0) return false;
  warn("assumed_directed",
       "some pairs are listed in both directions and others in one, so the edges are taken as "
       "directed; a column 'type' with 'undirected' says otherwise");
  return true;
}

NetworkData GraphBuilder::finish() {
  if (size() == 0) fail(0, "holds no nodes or edges; check that it is a graph file");
  check_relations();
  name_nodes();
  drop_loops_and_repeats();
  warn_of_codes();
  const bool directed_by_default = options_.directed ? *options_.directed : lists_directions();
  // A column of nothing but 1, 0 and -1 gives signs, not strengths.
  const bool weighted = std::ranges::any_of(links_, [](const Link& link) {
    const double size = std::abs(link.weight.value_or(0));
    return size != 0 && (size != 1 || link.sign);
  });

  for (const Link& link : links_) {
    const int sign = sign_of(link);
    Edge edge{link.source, link.target, sign < 0 ? -1 : 1};
    if (weighted && link.weight && sign != 0) edge.weight = sign * std::abs(*link.weight);
    std::vector<Edge>& edges = sign == 0 ? data_.absent : data_.network.edges;
    edges.push_back(edge);
    const bool directed = options_.directed != false && link.directed.value_or(directed_by_default);
    data_.directed = data_.directed || directed;
    if (!directed && find_link(link.target, link.source) == nullptr) {
      std::swap(edge.source, edge.target);
      edges.push_back(edge);
    }
  }
  std::ranges::sort(data_.network.edges, {},
                    [](const Edge& edge) { return std::pair(edge.target, edge.source); });
  return std::move(data_);
}

}  // namespace opinfer::io
