#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "opinfer/io/study.hpp"

namespace opinfer {

struct InspectedColumn {
  std::string name;
  std::string role;     // Such as "time", "opinions of an agent" or "not used"; empty if unsettled.
  std::string content;  // Such as "whole numbers from 1 to 7, 3 empty".
};

// How files would be read.
struct Inspection {
  TableOptions options;             // Those given, and what the likely reading adds.
  std::vector<std::string> doubts;  // Why it adds that: read_panel would have stopped with these.
  std::string refusal;              // Why the files cannot be read even so; empty where they can.
  std::string file;                 // The first,
  std::vector<InspectedColumn> columns;  // and its columns.
  // In the user's values. Its scale is the one that the options state, or else the one found.
  StudyData data;
};

// Throws InputError only where a file holds no table at all.
Inspection inspect_tables(const std::vector<std::filesystem::path>& files,
                          const TableOptions& options = {});

// "whole numbers from 1 to 7 (7 different)", for all opinions of the study.
std::string describe_opinions(const Study& study);

}  // namespace opinfer
