#include <cmath>
#include <pugixml.hpp>
#include <sstream>

#include "opinfer/io/text.hpp"
#include "text/strings.hpp"
#include "writers.hpp"

namespace opinfer::io {
namespace {

// XML 1.0 cannot hold most control characters, even escaped; Unicode has a picture of each.
std::string xml_safe(std::string_view text) {
  constexpr char32_t kControlPictures = 0x2400;
  std::string safe;
  while (!text.empty()) {
    char32_t c = take_character(text);
    if (c < 0x20 && c != '\t' && c != '\n' && c != '\r') c += kControlPictures;
    append_character(safe, c == kBadCharacter || c == 0xFFFE || c == 0xFFFF ? 0xFFFD : c);
  }
  return safe;
}

void declare_key(pugi::xml_node root, const char* domain, const std::string& name,
                 const char* type) {
  pugi::xml_node key = root.append_child("key");
  key.append_attribute("id") = xml_safe(fmt::format("{}_{}", domain, name)).c_str();
  key.append_attribute("for") = domain;
  key.append_attribute("attr.name") = xml_safe(name).c_str();
  key.append_attribute("attr.type") = type;
}

void add_data(pugi::xml_node owner, const std::string& name, const std::string& value) {
  if (value.empty()) return;
  pugi::xml_node data = owner.append_child("data");
  data.append_attribute("key") = xml_safe(fmt::format("{}_{}", owner.name(), name)).c_str();
  data.text() = xml_safe(value).c_str();
}

void add_numbers(pugi::xml_node owner, const std::vector<Attribute>& attributes,
                 std::size_t index) {
  for (const Attribute& attribute : attributes) {
    const double value = attribute.values[index];
    // The one spelling that Python, Java and C all read.
    const std::string infinity = value > 0 ? "Infinity" : "-Infinity";
    add_data(owner, attribute.name, std::isinf(value) ? infinity : number_text(value));
  }
}

}  // namespace

std::string graphml_text(const Network& network, const Annotations& annotations) {
  pugi::xml_document document;
  pugi::xml_node root = document.append_child("graphml");
  root.append_attribute("xmlns") = "http://graphml.graphdrawing.org/xmlns";
  if (!annotations.rules.empty()) declare_key(root, "node", "rule", "string");
  for (const Attribute& column : annotations.nodes)
    declare_key(root, "node", column.name, "double");
  declare_key(root, "edge", "sign", "int");
  declare_key(root, "edge", "weight", "double");
  for (const Attribute& column : annotations.edges)
    declare_key(root, "edge", column.name, "double");

  pugi::xml_node graph = root.append_child("graph");
  graph.append_attribute("edgedefault") = "directed";
  for (int i = 0; i < network.size(); ++i) {
    pugi::xml_node node = graph.append_child("node");
    node.append_attribute("id") = xml_safe(network.names[i]).c_str();
    if (!annotations.rules.empty()) add_data(node, "rule", annotations.rules[i]);
    add_numbers(node, annotations.nodes, i);
  }
  for (std::size_t k = 0; k < network.edges.size(); ++k) {
    const Edge& edge = network.edges[k];
    pugi::xml_node element = graph.append_child("edge");
    element.append_attribute("source") = xml_safe(network.names[edge.source]).c_str();
    element.append_attribute("target") = xml_safe(network.names[edge.target]).c_str();
    add_data(element, "sign", std::to_string(edge.sign));
    if (edge.weight) add_data(element, "weight", number_text(*edge.weight));
    add_numbers(element, annotations.edges, k);
  }
  std::ostringstream text;
  document.save(text, " ", pugi::format_default, pugi::encoding_utf8);
  return text.str();
}

}  // namespace opinfer::io
