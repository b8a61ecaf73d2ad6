#include <map>
#include <pugixml.hpp>

#include "builder.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

// Where the tag that starts at `at` ends; a '>' within quotes does not end it.
std::size_t end_of_tag(std::string_view xml, std::size_t at) {
  const std::string_view rest = xml.substr(at);
  if (rest.starts_with("<!--")) return xml.find("-->", at + 4);
  if (rest.starts_with("<![CDATA[")) return xml.find("]]>", at);
  if (rest.starts_with("<?")) return xml.find("?>", at);
  if (rest.starts_with("<!")) return at + 1;
  char quote = 0;
  for (; at < xml.size(); ++at) {
    if (quote == 0 && xml[at] == '>') return at;
    if (xml[at] == quote) {
      quote = 0;
    } else if (quote == 0 && (xml[at] == '"' || xml[at] == '\'')) {
      quote = xml[at];
    }
  }
  return at;
}

// Runs before the parser takes any memory.
void check_xml_size(std::string_view xml, const GraphBuilder& graph) {
  limits::check(std::ranges::count(xml, '<'), 2 * limits::kXmlElements, graph.file(), "XML tags");
  limits::check(std::ranges::count(xml, '='), 3 * limits::kXmlElements, graph.file(),
                "XML attributes");
  std::int64_t depth = 0;
  for (std::size_t at = xml.find('<'); at < xml.size();) {
    if (xml.substr(at).starts_with("<!ENTITY")) {
      graph.fail(line_at(xml, at),
                 "declares XML entities, which are not read; write their text out");
    }
    const std::size_t end = end_of_tag(xml, at);
    if (end >= xml.size()) return;  // The parser tells what is wrong.
    const char kind = xml[at + 1];
    if (kind == '/') --depth;
    if (kind != '/' && kind != '!' && kind != '?' && xml[end - 1] != '/') ++depth;
    limits::check(depth, limits::kNesting, graph.file(), "levels of nesting");
    at = xml.find('<', end);
  }
}

// Without its namespace prefix.
std::string_view tag_of(const pugi::xml_node& element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

pugi::xml_node child_called(const pugi::xml_node& parent, std::string_view tag) {
  return parent.find_child([&](const pugi::xml_node& child) { return tag_of(child) == tag; });
}

// Comments and CDATA cut a text into pieces.
std::string text_of(const pugi::xml_node& element) {
  std::string text;
  for (const pugi::xml_node& piece : element) text += piece.value();
  return text;
}

class GraphmlReader {
 public:
  GraphmlReader(std::string_view xml, GraphBuilder& graph) : xml_(xml), graph_(graph) {}

  void read(const pugi::xml_node& root) {
    int graphs = 0;
    for (const pugi::xml_node& child : root) {
      if (tag_of(child) == "key") read_key(child);
      if (tag_of(child) == "graph") ++graphs;
    }
    if (graphs != 1) graph_.fail(0, fmt::format("holds {} graphs, but must hold one", graphs));
    // Edges may come before their nodes.
    visit(child_called(root, "graph"), &GraphmlReader::read_node, "node");
    visit(child_called(root, "graph"), &GraphmlReader::read_edge, "edge");
  }

 private:
  using Values = std::map<std::string, std::string>;
  using Read = void (GraphmlReader::*)(const pugi::xml_node&, bool directed);

  void read_key(const pugi::xml_node& key) {
    const std::string id = key.attribute("id").value();
    const std::string name = fold(key.attribute("attr.name").as_string(id.c_str()));
    if (!is_one_of(name, {"name", "label", "rule", "weight", "value", "sign"})) return;
    const std::string_view domain = key.attribute("for").as_string("all");
    const std::string fallback = text_of(child_called(key, "default"));
    limits::check(std::ssize(fallback), limits::kNameBytes, graph_.file(),
                  "bytes in a default value");
    for (const char* tag : {"node", "edge"}) {
      if (domain != tag && domain != "all") continue;
      names_[{tag, id}] = name;
      if (!fallback.empty()) defaults_[tag][name] = fallback;
    }
  }

  // Nodes may hold graphs of their own.
  void visit(const pugi::xml_node& graph, Read read_one, std::string_view tag, int depth = 0) {
    limits::check(depth, limits::kNesting, graph_.file(), "levels of nesting");
    const bool directed = fold(graph.attribute("edgedefault").value()) == "directed";
    for (const pugi::xml_node& child : graph) {
      if (tag_of(child) == "hyperedge")
        graph_.fail(line_of(child), "has a hyperedge; write it as edges");
      if (tag_of(child) == tag) (this->*read_one)(child, directed);
      if (const pugi::xml_node inner = child_called(child, "graph"))
        visit(inner, read_one, tag, depth + 1);
    }
  }

  Values values_of(const pugi::xml_node& element) {
    const std::string tag(tag_of(element));
    Values values = defaults_[tag];
    for (const pugi::xml_node& data : element) {
      const auto name = names_.find({tag, data.attribute("key").value()});
      if (name == names_.end()) {
        // yEd keeps the label within its own drawing data.
        const pugi::xml_node label =
            data.find_node([](const pugi::xml_node& n) { return tag_of(n) == "NodeLabel"; });
        if (label && tag_of(data) == "data") values.emplace("label", text_of(label));
      } else {
        values[name->second] = text_of(data);
      }
    }
    return values;
  }

  void read_node(const pugi::xml_node& element, bool /*directed*/) {
    if (child_called(element, "graph") || element.attribute("yfiles.foldertype")) {
      boxes_.add(trim(element.attribute("id").value()));
      return;
    }
    const int node = graph_.declare_node(trim(element.attribute("id").value()), line_of(element));
    Values values = values_of(element);
    graph_.set_label(node, values[values["name"].empty() ? "label" : "name"]);
    if (values.contains("rule")) graph_.set_rule(node, values["rule"]);
  }

  void read_edge(const pugi::xml_node& element, bool directed) {
    const int line = line_of(element);
    for (const char* end : {"source", "target"}) {
      if (boxes_.find(trim(element.attribute(end).value())) < 0) continue;
      graph_.fail(line, "an edge ends at a group of nodes; draw it to the members");
    }
    Values values = values_of(element);
    graph_.add({graph_.known_node(trim(element.attribute("source").value()), line),
                graph_.known_node(trim(element.attribute("target").value()), line),
                graph_.weight(values[values.contains("weight") ? "weight" : "value"], line),
                graph_.sign(values["sign"], line), element.attribute("directed").as_bool(directed),
                line});
  }

  // Counts on from the last element, so that a pass stays linear.
  int line_of(const pugi::xml_node& element) {
    const std::size_t offset =
        std::clamp<std::ptrdiff_t>(element.offset_debug(), 0, std::ssize(xml_));
    if (offset < counted_) {
      counted_ = 0;
      line_ = 1;
    }
    line_ += line_at(xml_.substr(counted_), offset - counted_) - 1;
    counted_ = offset;
    return line_;
  }

  std::string_view xml_;
  GraphBuilder& graph_;
  std::map<std::pair<std::string, std::string>, std::string> names_;  // By tag and key.
  std::map<std::string, Values> defaults_;                            // By tag.
  Names boxes_;  // Nodes that only group others.
  std::size_t counted_ = 0;
  int line_ = 1;
};

}  // namespace

void read_graphml(std::string_view content, GraphBuilder& graph) {
  check_xml_size(content, graph);
  pugi::xml_document document;
  const pugi::xml_parse_result parsed = document.load_buffer(
      content.data(), content.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed) {
    graph.fail(line_at(content, parsed.offset),
               fmt::format("is damaged, or not XML ({}); export it again", parsed.description()));
  }
  const pugi::xml_node root = document.document_element();
  if (tag_of(root) != "graphml") {
    graph.fail(
        0, fmt::format("is XML of the kind <{}>; export it as GraphML", printable(root.name())));
  }
  GraphmlReader(content, graph).read(root);
}

}  // namespace opinfer::io
