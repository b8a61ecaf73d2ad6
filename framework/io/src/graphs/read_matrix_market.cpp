// The exchange format of sparse matrices that SciPy, R's Matrix and MATLAB write.
#include "graph_table.hpp"
#include "matrix.hpp"
#include "opinfer/io/csv.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

struct MarketBanner {
  bool dense = false;
  bool symmetric = false;
};

MarketBanner read_banner(std::string_view content, const GraphBuilder& graph) {
  const std::string line = fold(trim(content).substr(0, trim(content).find_first_of("\r\n")));
  const auto says = [&](std::string_view word) { return line.find(word) != std::string::npos; };
  if (!says("%matrixmarketmatrix")) graph.fail(1, "does not start with %%MatrixMarket matrix");
  if (says("complex") || says("skew") || says("hermitian")) {
    graph.fail(1, "is a complex or skew-symmetric matrix; save it as real and general");
  }
  return {says("array"), says("symmetric")};
}

int market_number(const GraphTable& table, int row, int column, Range range,
                  const GraphBuilder& graph) {
  const std::string_view cell = table.cell(row, column);
  const double number = all_digits(cell) ? parse_number(cell).value_or(-1) : -1;
  if (!range.contains(number)) {
    graph.fail(table.line(row), fmt::format("has '{}' where a whole number from {} to {} belongs",
                                            printable(cell), range.low, range.high));
  }
  return static_cast<int>(number);
}

}  // namespace

void read_matrix_market(std::string_view content, GraphBuilder& graph) {
  const MarketBanner banner = read_banner(content, graph);
  const GraphTable table(content, graph.file(), ' ');
  if (table.rows() == 0) graph.fail(0, "ends before the size of its matrix");
  const int rows = market_number(table, 0, 0, {1, limits::kAgents}, graph);
  const int columns = market_number(table, 0, 1, {1, limits::kAgents}, graph);
  const int count = !banner.dense      ? market_number(table, 0, 2, {0, limits::kEdges}, graph)
                    : banner.symmetric ? rows * (rows + 1) / 2
                                       : rows * columns;
  if (table.rows() - 1 != count || (banner.symmetric && rows != columns)) {
    graph.fail(table.line(0), fmt::format("announces {}, but has {}; check that the file is whole",
                                          counted(count, "entry", "entries"), table.rows() - 1));
  }
  const int offset = rows == columns ? 0 : rows;
  for (int k = 1; k <= offset + columns; ++k) graph.node(std::to_string(k));
  if (offset > 0) graph.warn_of_two_modes(rows);

  std::vector<Link> entries;
  Link next;  // A dense matrix is listed column by column.
  for (int row = 1; row <= count; ++row) {
    Link link = next;
    link.line = table.line(row);
    if (!banner.dense) {
      link.source = market_number(table, row, 0, {1, 1.0 * rows}, graph) - 1;
      link.target = market_number(table, row, 1, {1, 1.0 * columns}, graph) - 1;
    } else if (++next.source == rows) {
      ++next.target;
      next.source = banner.symmetric ? next.target : 0;
    }
    link.target += offset;
    link.weight = graph.weight(table.cell(row, banner.dense ? 0 : 2), link.line);
    if (link.weight != 0.0) entries.push_back(link);
  }
  add_matrix_entries(std::move(entries), banner.symmetric || offset > 0, graph);
}

}  // namespace opinfer::io
