#pragma once

#include <string>
#include <vector>

#include "table/layout.hpp"
#include "table/sheet.hpp"
#include "text/names.hpp"

namespace opinfer::io {

// A row of a sheet, with the indices of what it is about. One that the columns tell is -1.
struct Record {
  int row = 0;
  int trajectory = 0;
  int time = -1;
  int agent = -1;
};

// One file, understood.
struct Source {
  Sheet sheet;
  Layout layout;
  char decimal = '.';
  std::vector<int> column_keys;  // For each of layout.values its agent or its time.
  std::vector<Record> records;
};

// All files, with one numbering of agents, times and trajectories.
class Records {
 public:
  explicit Records(const TableOptions& options);

  // `label` tells this file's trajectories from those of other files; it may be empty.
  void add(const Text& text, const std::string& label, std::vector<Warning>& warnings);

  // Where every file holds a single time, together they are one series.
  void join_files_of_one_time();

  // The number in a cell, or kMissing. Throws InputError.
  double opinion(const Source& source, int row, int column) const;
  std::string place_of_time(int time) const;

  std::vector<Source> sources;
  Names agents;
  Names times;
  std::vector<std::string> trajectories;

 private:
  struct Place {
    int source;
    int row;  // -1 for the header.
  };

  int add_agent(std::string_view name);
  int add_time(std::string_view label, int row);
  void key_columns(Source& source);
  void key_rows(Source& source, const std::string& label);
  bool has_opinion(const Source& source, int row) const;
  bool is_missing_cell(const Source& source, std::string_view cell) const;

  const TableOptions& options_;
  std::vector<std::string> missing_marks_;
  std::vector<double> missing_numbers_;
  std::vector<Place> time_places_;
  std::vector<std::string> names_in_file_;  // For each trajectory, without its file's label.
};

}  // namespace opinfer::io
