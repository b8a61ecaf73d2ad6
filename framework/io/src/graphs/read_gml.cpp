#include <map>

#include "builder.hpp"
#include "references.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

// GML is a list of keys, each with a number, a string, or a list in brackets.
class GmlReader {
 public:
  GmlReader(std::string_view content, GraphBuilder& graph) : content_(content), graph_(graph) {}

  // Edges may come before their nodes, and before the word on direction.
  void read() {
    for (const std::string_view wanted : {"node", "edge"}) {
      rest_ = content_;
      line_ = 1;
      wanted_ = wanted;
      graphs_ = 0;
      read_list(0, "");
    }
  }

 private:
  using Values = std::map<std::string, std::string>;

  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    line_ += line_at(rest_, taken.size()) - 1;
    rest_.remove_prefix(taken.size());
    return taken;
  }

  // Empty at the end. A string keeps its quotes.
  std::string_view next_token() {
    take(rest_.find_first_not_of(" \t\r\n"));
    while (rest_.starts_with('#')) {
      take(rest_.find_first_of("\r\n"));
      take(rest_.find_first_not_of(" \t\r\n"));
    }
    if (rest_.starts_with('[') || rest_.starts_with(']')) return take(1);
    if (!rest_.starts_with('"')) return take(rest_.find_first_of(" \t\r\n[]\""));
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos) graph_.fail(line_, "a quote is opened and never closed");
    return take(close + 1);
  }

  Values read_list(int depth, std::string_view owner) {
    limits::check(depth, limits::kNesting, graph_.file(), "levels of nesting");
    Values values;
    for (std::string_view token = next_token(); token != "]" || depth == 0; token = next_token()) {
      if (token.empty() && depth == 0) break;
      if (token.empty()) graph_.fail(line_, "ends within a list; check that the file is whole");
      if (!is_letter(token[0]) && token[0] != '_') {
        graph_.fail(line_, fmt::format("has '{}' where GML needs a key", printable(token)));
      }
      const std::string key = fold(token);
      const int line = line_;
      std::string_view value = next_token();
      if (value.empty() || value == "]")
        graph_.fail(line, fmt::format("'{}' has no value", printable(token)));
      if (value == "[") {
        Values inner = read_list(depth + 1, key);
        if (depth == 0 && key == "graph") end_graph(inner, line);
        if (depth == 1 && owner == "graph" && key == wanted_) add_item(inner, line);
      } else if (is_one_of(key, {"id", "label", "name", "rule", "source", "target", "weight",
                                 "value", "sign", "directed", "isgroup"})) {
        if (value[0] == '"') value = value.substr(1, value.size() - 2);
        values[key] = without_references(value, true);
      }
    }
    return values;
  }

  void end_graph(Values& values, int line) {
    if (++graphs_ > 1) graph_.fail(line, "holds a second graph, but must hold one");
    directed_ = values["directed"] == "1";
  }

  void add_item(Values& values, int line) {
    if (wanted_ == "node") {
      if (values["isgroup"] == "1") return;  // A box that yEd draws around nodes.
      const int node = graph_.declare_node(values["id"], line);
      graph_.set_label(node, values[values.contains("label") ? "label" : "name"]);
      if (values.contains("rule")) graph_.set_rule(node, values["rule"]);
      return;
    }
    graph_.add({graph_.known_node(values["source"], line),
                graph_.known_node(values["target"], line),
                graph_.weight(values[values.contains("weight") ? "weight" : "value"], line),
                graph_.sign(values["sign"], line),
                values.contains("directed") ? values["directed"] == "1" : directed_, line});
  }

  std::string_view content_;
  GraphBuilder& graph_;
  std::string_view rest_;
  std::string_view wanted_;
  int line_ = 1;
  int graphs_ = 0;
  bool directed_ = false;
};

}  // namespace

void read_gml(std::string_view content, GraphBuilder& graph) { GmlReader(content, graph).read(); }

}  // namespace opinfer::io
