#include <cstdint>
#include <map>

#include "matrix.hpp"
#include "opinfer/io/csv.hpp"
#include "references.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

// Takes a word, or a text in quotes, off the front of a line. Empty at its end.
std::string take_pajek_word(std::string_view& line) {
  line = trim(line);
  std::string word;
  if (!line.starts_with('"')) {
    word = line.substr(0, line.find_first_of(" \t"));
    line.remove_prefix(word.size());
    return word;
  }
  for (line.remove_prefix(1); !line.empty() && line[0] != '"'; line.remove_prefix(1)) {
    if (line.starts_with("\\\"") || line.starts_with("\\\\")) line.remove_prefix(1);
    word += line[0];
  }
  if (!line.empty()) line.remove_prefix(1);
  return word;
}

class PajekReader {
 public:
  explicit PajekReader(GraphBuilder& graph) : graph_(graph) {}

  void read(std::string_view content) {
    for (; !content.empty(); ++line_) {
      const std::string_view whole = content.substr(0, content.find_first_of("\r\n"));
      content.remove_prefix(whole.size());
      content.remove_prefix(content.starts_with("\r\n") ? 2
                                                        : std::min<std::size_t>(1, content.size()));
      const std::string_view line = trim(whole);
      if (line.empty() || line[0] == '%' || line[0] == '#') continue;
      if (line[0] == '*') {
        start_section(line.substr(1));
      } else {
        read_line(line);
      }
    }
    end_matrix();
  }

 private:
  void start_section(std::string_view line) {
    end_matrix();
    // Partitions and vectors follow the network in a project file, with *Vertices of their own.
    const bool past_network =
        is_one_of(section_, {"partition", "vector", "permutation", "cluster"});
    const std::string name = fold(take_pajek_word(line));
    if (name == "vertices" && past_network) return;
    section_ = name;
    if (section_ == "vertices") return add_vertices(line);
    if (!is_one_of(section_, {"network", "arcs", "edges", "arcslist", "edgeslist", "matrix",
                              "partition", "vector", "permutation", "cluster"})) {
      graph_.fail(line_,
                  fmt::format("'*{}' is no section of a Pajek network", printable(section_)));
    }
    // *Arcs :2 "dislikes"
    if (line = trim(line); line.starts_with(':')) {
      line.remove_prefix(1);
      const std::string number = take_pajek_word(line);
      const std::string title = take_pajek_word(line);
      if (!title.empty()) relation_names_[number] = without_references(title, false);
      start_relation(number);
    }
  }

  void start_relation(const std::string& number) {
    graph_.start_relation(number, relation_names_[number]);
  }

  void add_vertices(std::string_view line) {
    const std::string count_text = take_pajek_word(line);
    if (graph_.size() > 0) graph_.fail(line_, "holds a second network, but must hold one");
    if (!all_digits(count_text)) graph_.fail(line_, "*Vertices must be followed by their number");
    const double count = std::min(parse_number(count_text).value_or(INT32_MAX), 1.0 * INT32_MAX);
    limits::check(static_cast<std::int64_t>(count), limits::kAgents, graph_.file(), "nodes");
    for (int k = 1; k <= count; ++k) graph_.node(std::to_string(k));
    // A second number is the size of the first of two sets.
    const double first_set = parse_number(take_pajek_word(line)).value_or(0);
    if (first_set < 1 || first_set >= count) return;
    first_set_ = static_cast<int>(first_set);
    graph_.warn_of_two_modes(first_set_);
  }

  void read_line(std::string_view line) {
    if (section_ == "matrix") return read_matrix_entries(line);
    if (!is_one_of(section_, {"vertices", "arcs", "edges", "arcslist", "edgeslist"})) {
      if (section_.empty()) graph_.fail(line_, "a Pajek file must start with *Vertices");
      return;
    }
    // 2: 1 3
    if (const std::size_t colon = line.find(':');
        colon != std::string_view::npos && all_digits(line.substr(0, colon))) {
      start_relation(std::string(line.substr(0, colon)));
      line.remove_prefix(colon + 1);
    }
    const int first = vertex(take_pajek_word(line));
    if (section_ == "vertices") {
      return graph_.set_label(first, without_references(take_pajek_word(line), false));
    }
    Link link{.source = first, .directed = section_.starts_with("arcs"), .line = line_};
    if (section_.ends_with("list")) {
      for (std::string word = take_pajek_word(line); !word.empty(); word = take_pajek_word(line)) {
        link.target = vertex(word);
        graph_.add(link);
      }
      return;
    }
    link.target = vertex(take_pajek_word(line));
    // Drawing hints such as "c Blue" may stand in place of a weight.
    const std::string weight = take_pajek_word(line);
    if (!weight.empty() && (!is_letter(weight[0]) || line.empty()))
      link.weight = graph_.weight(weight, line_);
    graph_.add(link);
  }

  int vertex(const std::string& word) const {
    const double number = all_digits(word) ? parse_number(word).value_or(0) : 0;
    if (number < 1 || number > graph_.size()) {
      graph_.fail(line_, fmt::format("'{}' is no vertex; they are numbered from 1 to {}",
                                     printable(word), graph_.size()));
    }
    return static_cast<int>(number) - 1;
  }

  // With two sets of nodes, the first are the rows and the second the columns.
  int matrix_rows() const { return first_set_ > 0 ? first_set_ : graph_.size(); }
  int matrix_columns() const { return graph_.size() - first_set_; }

  // Rows may be wrapped over several lines.
  void read_matrix_entries(std::string_view line) {
    const int n = matrix_columns();
    for (std::string word = take_pajek_word(line); !word.empty();
         word = take_pajek_word(line), ++cells_) {
      if (cells_ >= matrix_rows() * n)
        graph_.fail(line_,
                    fmt::format("the matrix has more than {} by {} entries", matrix_rows(), n));
      const std::optional<double> weight = graph_.weight(word, line_);
      if (weight.value_or(0) == 0) continue;
      limits::check(std::ssize(entries_) + 1, limits::kEdges, graph_.file(), "edges");
      entries_.push_back({.source = cells_ / n,
                          .target = first_set_ + cells_ % n,
                          .weight = weight,
                          .line = line_});
    }
  }

  void end_matrix() {
    if (section_ != "matrix") return;
    if (cells_ < matrix_rows() * matrix_columns())
      graph_.fail(line_, "the matrix ends early; check that the file is whole");
    add_matrix_entries(std::move(entries_), first_set_ > 0, graph_);
    entries_.clear();
    cells_ = 0;
  }

  GraphBuilder& graph_;
  std::string section_;
  int line_ = 1;
  int cells_ = 0;
  int first_set_ = 0;
  std::map<std::string, std::string> relation_names_;  // By number.
  std::vector<Link> entries_;
};

}  // namespace

void read_pajek(std::string_view content, GraphBuilder& graph) { PajekReader(graph).read(content); }

}  // namespace opinfer::io
