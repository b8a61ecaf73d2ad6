#include "opinfer/io/memory_file.hpp"

#include <fmt/format.h>

#include <map>
#include <mutex>

#include "opinfer/io/csv.hpp"

namespace opinfer {
namespace {

struct MemoryFiles {
  std::mutex mutex;
  std::map<std::filesystem::path, std::shared_ptr<const MemoryFile::Content>> by_path;
};

MemoryFiles& memory_files() {
  static MemoryFiles files;
  return files;
}

void add_memory_cell(CsvWriter& csv, const DataColumn& column, std::size_t row) {
  const auto* numbers = std::get_if<std::vector<double>>(&column.values);
  if (numbers == nullptr) {
    csv.text(std::get<std::vector<std::string>>(column.values).at(row));
  } else if (const double number = numbers->at(row);
             !is_missing(number) && column.labels.contains(number)) {
    csv.text(column.labels.at(number));
  } else {
    csv.number(number);
  }
}

}  // namespace

MemoryFile::MemoryFile(const std::string& name, Content content) {
  const std::string stem = std::filesystem::path(name).stem();
  const std::string ending = std::filesystem::path(name).extension();
  const auto held = std::make_shared<const Content>(std::move(content));
  const std::lock_guard lock(memory_files().mutex);
  path_ = fmt::format("<{}>{}", stem, ending);
  for (int copy = 2; !memory_files().by_path.emplace(path_, held).second; ++copy) {
    path_ = fmt::format("<{} {}>{}", stem, copy, ending);
  }
}

MemoryFile::~MemoryFile() {
  const std::lock_guard lock(memory_files().mutex);
  memory_files().by_path.erase(path_);
}

std::shared_ptr<const MemoryFile::Content> MemoryFile::find(const std::filesystem::path& path) {
  const std::lock_guard lock(memory_files().mutex);
  const auto found = memory_files().by_path.find(path);
  return found == memory_files().by_path.end() ? nullptr : found->second;
}

std::string MemoryFile::text_of(const Content& content) {
  if (const auto* text = std::get_if<std::string>(&content)) return *text;
  const std::vector<DataColumn>& columns = std::get<DataTable>(content).columns;
  if (columns.empty()) return "";
  CsvWriter csv;
  for (const DataColumn& column : columns) csv.text(column.name);
  csv.end_row();
  const std::size_t rows =
      std::visit([](const auto& all) { return all.size(); }, columns[0].values);
  for (std::size_t row = 0; row < rows; ++row) {
    for (const DataColumn& column : columns) add_memory_cell(csv, column, row);
    csv.end_row();
  }
  return csv.str();
}

}  // namespace opinfer
