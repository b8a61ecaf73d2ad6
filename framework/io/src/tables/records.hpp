#pragma once

#include <string>
#include <vector>

#include "codebook.hpp"
#include "source.hpp"
#include "text/names.hpp"

namespace opinfer::io {

// A row of a sheet, with the indices of what it is about. One that the columns tell is -1.
struct Record {
  int row = 0;
  int discussion = 0;
  int time = -1;
  int agent = -1;
  int topic = 0;
};

// A file's rows, understood.
struct KeyedSource : Source {
  std::vector<int> column_keys;  // For each of layout.values its agent or its time.
  std::vector<Record> records;
};

// A trajectory, or one for each topic.
struct Discussion {
  std::string name;
  std::string name_in_file;  // Without its file's label.
  std::string condition;
};

// The rows of one group in all files, with one numbering of agents, times and discussions.
class Records {
 public:
  // Throws InputError.
  Records(std::vector<Source> files, const Codebook& meanings);

  std::string place_of_time(int time) const;

  const Codebook& codebook;
  std::vector<KeyedSource> sources;
  Names agents;
  Names times;
  std::vector<Discussion> discussions;

 private:
  struct Place {
    int source;
    int row;  // -1 for the header.
  };

  int add_agent(std::string_view name);
  int add_time(std::string_view label, int row);
  void key_columns(KeyedSource& source);
  void key_rows(KeyedSource& source);
  void join_files_of_one_time();
  void name_times_after_files();
  void find_conditions();
  bool has_opinion(const Source& source, int row) const;

  std::vector<Place> time_places_;
};

}  // namespace opinfer::io
