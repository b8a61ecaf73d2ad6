// The tree is built from yaml-cpp's events. Its own tree takes repeated keys, ignores later
// documents and merges, and lets aliases run in circles.
#include "yaml.hpp"

#include <fmt/format.h>
#include <yaml-cpp/emitter.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>

#include "opinfer/core/error.hpp"
#include "opinfer/experiment/experiment.hpp"
#include "opinfer/io/text.hpp"

namespace opinfer::config {
namespace {

using YamlKind = YamlNode::Kind;

class TreeBuilder : public YAML::EventHandler {
 public:
  explicit TreeBuilder(std::string name) : name_(std::move(name)) {}

  YamlNode take_root() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& mark) override {
    if (documents_++ > 0) {
      fail(mark.line + 1,
           "a second document or stray text starts here; a file holds one experiment");
    }
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    finish(start(YamlKind::kEmpty, mark, "?"), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    YamlNode node = start(YamlKind::kScalar, mark, tag);
    node.text = value;
    finish(std::move(node), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchored_.find(anchor);
    if (found == anchored_.end()) fail(mark.line + 1, "this alias lies inside its own anchor");
    count_copy(found->second, mark.line + 1, open_.size());
    YamlNode copy = found->second;
    copy.line = mark.line + 1;
    finish(std::move(copy), YAML::NullAnchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({start(YamlKind::kList, mark, tag), anchor});
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open_.push_back({start(YamlKind::kMap, mark, tag), anchor});
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Open {
    YamlNode node;
    YAML::anchor_t anchor;
    std::optional<YamlNode> key;  // Read, and waiting for its value.
    std::map<std::string, int> key_lines;
    std::vector<YamlNode> merged;
  };

  std::string place(int line) const { return fmt::format("{}:{}", name_, line); }
  [[noreturn]] void fail(int line, std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", place(line), cause));
  }

  void count(int line, std::size_t depth, std::size_t bytes) {
    constexpr std::size_t kBytesOfOneValue = 100;
    values_ += 1 + bytes / kBytesOfOneValue;
    limits::check(depth, limits::kYamlNesting, place(line), "levels of nesting");
    limits::check(values_, limits::kYamlValues, place(line), "values, counting those of aliases",
                  "use fewer aliases, and put long lists of edges in a graph file");
  }

  void count_copy(const YamlNode& node, int line, std::size_t depth) {
    count(line, depth, node.text.size() + node.key.size());
    for (const YamlNode& item : node.items) count_copy(item, line, depth + 1);
  }

  YamlNode start(YamlKind kind, const YAML::Mark& mark, const std::string& tag) {
    if (!tag.empty() && tag != "?" && tag != "!") {
      fail(mark.line + 1,
           fmt::format("the tag '{}' means nothing here; remove it", printable(tag)));
    }
    count(mark.line + 1, open_.size(), 0);
    return {.kind = kind, .line = mark.line + 1};
  }

  void close() {
    Open done = std::move(open_.back());
    open_.pop_back();
    for (YamlNode& item : done.merged) {
      if (!done.key_lines.emplace(item.key, item.line).second) continue;
      done.node.items.push_back(std::move(item));
    }
    finish(std::move(done.node), done.anchor);
  }

  void finish(YamlNode node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      count_copy(node, node.line, 0);
      anchored_[anchor] = node;
    }
    if (open_.empty()) {
      root_ = std::move(node);
    } else if (open_.back().node.is(YamlKind::kList)) {
      open_.back().node.items.push_back(std::move(node));
    } else {
      add_to_map(open_.back(), std::move(node));
    }
  }

  void add_to_map(Open& map, YamlNode node) {
    if (!map.key) {
      if (!node.is(YamlKind::kScalar)) fail(node.line, "a key must be text; put it in quotes");
      map.key = std::move(node);
      return;
    }
    node.key = map.key->text;
    node.line = map.key->line;
    map.key.reset();
    const auto [earlier, is_new] = map.key_lines.emplace(node.key, node.line);
    if (!is_new) {
      fail(node.line, fmt::format("duplicate key '{}', first given on line {}; keep one",
                                  printable(node.key), earlier->second));
    }
    if (node.key != "<<") return map.node.items.push_back(std::move(node));
    if (!node.is(YamlKind::kList)) return merge(map, node);
    for (const YamlNode& source : node.items) merge(map, source);
  }

  void merge(Open& map, const YamlNode& source) const {
    if (!source.is(YamlKind::kMap)) fail(source.line, "'<<' merges maps only, as in '<<: *name'");
    map.merged.insert(map.merged.end(), source.items.begin(), source.items.end());
  }

  std::string name_;
  YamlNode root_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, YamlNode> anchored_;
  std::int64_t values_ = 0;
  int documents_ = 0;
};

void emit(YAML::Emitter& out, const YamlNode& node) {
  if (node.is(YamlKind::kMap)) {
    if (node.items.empty()) out << YAML::Flow;
    out << YAML::BeginMap;
    for (const YamlNode& item : node.items) emit(out << YAML::Key << item.key << YAML::Value, item);
    out << YAML::EndMap;
  } else if (node.is(YamlKind::kList)) {
    out << YAML::Flow << YAML::BeginSeq;
    for (const YamlNode& item : node.items) emit(out, item);
    out << YAML::EndSeq;
  } else {
    out << node.text;
  }
}

}  // namespace

YamlNode parse_yaml(const std::string& content, const std::string& name) {
  // Before a final line end, yaml-cpp lets an unclosed quote swallow the rest of the file.
  std::string text = content.substr(0, content.find_last_not_of(" \t\r\n") + 1);
  // It also knows no line that ends in a lone carriage return.
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  std::istringstream stream(text);
  TreeBuilder builder(name);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    throw InputError(fmt::format(
        "{}:{}: not valid YAML ({}); check the indentation (spaces, no tabs), brackets and quotes",
        name, std::max(error.mark.line, 0) + 1, error.msg));
  }
  return builder.take_root();
}

std::string yaml_text(const YamlNode& node) {
  YAML::Emitter out;
  emit(out, node);
  return std::string(out.c_str()) + "\n";
}

}  // namespace opinfer::config
