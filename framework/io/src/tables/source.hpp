#pragma once

#include <string>

#include "layout.hpp"
#include "sheet.hpp"

namespace opinfer::io {

// One file, with the part of each column.
struct Source {
  Sheet sheet;
  Layout layout;
  std::string label;  // Tells this file from the others; empty where there is only one.
  char decimal = '.';

  std::string place(int row, int column) const {
    return fmt::format("{}, {}", sheet.place(row), sheet.title(column));
  }
};

}  // namespace opinfer::io
