#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/io/graph.hpp"
#include "text/names.hpp"

namespace opinfer::io {

// An edge as a file lists it.
struct Link {
  int source = 0;
  int target = 0;
  std::optional<double> weight;
  std::optional<int> sign;
  std::optional<bool> directed;  // Unset where the file does not say.
  int line = 0;                  // 0 where it is not known.
};

// Collects what a reader finds, and gives all formats the same meaning.
class GraphBuilder {
 public:
  GraphBuilder(std::string file, const GraphOptions& options)
      : file_(std::move(file)), options_(options) {}

  int node(std::string_view id, int line = 0);          // Adds it where it is new.
  int declare_node(std::string_view id, int line);      // It must be new.
  int known_node(std::string_view id, int line) const;  // It must not be.
  int size() const { return ids_.size(); }
  void set_label(int node, std::string_view label);
  void set_rule(int node, std::string_view rule);
  void sort_nodes() { sorted_ = true; }  // For a file that gives them no order.

  // Both take the text of a cell; an empty one gives nothing.
  std::optional<double> weight(std::string_view text, int line, char decimal = '.') const;
  std::optional<int> sign(std::string_view text, int line) const;
  bool is_missing_code(const Link& link) const;
  // The links that follow are of this relation. Either of the two may be empty.
  void start_relation(std::string_view number, std::string_view name);
  void add(const Link& link);
  void warn_of_two_modes(int first_set);
  void warn(std::string code, std::string_view message);

  [[noreturn]] void fail(int line, std::string_view problem) const;
  const std::string& file() const { return file_; }

  NetworkData finish();

 private:
  void name_nodes();
  void check_relations() const;
  void warn_of_codes();
  void drop_loops_and_repeats();
  bool lists_directions();
  const Link* find_link(int source, int target) const;

  std::string file_;
  const GraphOptions& options_;
  Names relations_;
  bool in_wanted_relation_ = true;
  bool found_relation_ = false;
  Names ids_;
  std::vector<std::string> labels_;
  std::vector<Link> links_;
  bool sorted_ = false;
  NetworkData data_;
};

// Each adds the graph in `content` to `graph`.
void read_graphml(std::string_view content, GraphBuilder& graph);
void read_gml(std::string_view content, GraphBuilder& graph);
void read_pajek(std::string_view content, GraphBuilder& graph);
void read_matrix_market(std::string_view content, GraphBuilder& graph);
// An edge list, an adjacency list or a matrix; returns which it was.
GraphFormat read_graph_table(std::string_view content, GraphFormat format, GraphBuilder& graph);

}  // namespace opinfer::io
