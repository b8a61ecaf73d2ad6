#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "sheet.hpp"

namespace opinfer::io {

inline constexpr int kNoColumn = -1;

// An input or a trait: one column, or one for each round.
struct SideColumn {
  std::string name;
  std::vector<int> columns;
};

// What each column of a sheet is.
struct Layout {
  enum class Kind : std::int8_t {
    kWide,       // A row is a time, and each of `values` an agent.
    kLong,       // A row is one opinion.
    kRounds,     // A row is an agent, and `values` are successive times.
    kTransposed  // A row is an agent, and the names of `values` tell their times.
  };

  Kind kind = Kind::kWide;
  int time = kNoColumn;   // Without it, rows follow each other.
  int agent = kNoColumn;  // Without it, rows of agents are numbered.
  std::vector<int> trajectory;
  std::vector<int> values;
  int topic = kNoColumn;
  int group = kNoColumn;
  int condition = kNoColumn;
  std::vector<SideColumn> inputs;
  std::vector<SideColumn> traits;

  bool columns_are_times() const { return kind == Kind::kRounds || kind == Kind::kTransposed; }
  std::string_view name() const;
  // The columns that tell trajectories apart, and `column` unless it is kNoColumn.
  std::vector<int> key_with(int column) const;
};

// `filtered` are the columns that --where names. Throws InputError where the table could be read in
// more than one way.
Layout find_layout(const Sheet& sheet, const TableOptions& options,
                   const std::vector<int>& filtered, std::vector<Warning>& warnings);

}  // namespace opinfer::io
