#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <variant>

#include "opinfer/io/columns.hpp"

namespace opinfer {

// An input that is held in memory, such as a data frame or a graph from another language. While it
// lives, every reader takes its path in the place of a file's, on any thread.
class MemoryFile {
 public:
  using Content = std::variant<std::string, DataTable>;  // Text is UTF-8.

  // The name "truth.json" gives the path "<truth>.json", or "<truth 2>.json" where that is in use.
  MemoryFile(const std::string& name, Content content);
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile();

  const std::filesystem::path& path() const { return path_; }

  // Null for the path of any other file.
  static std::shared_ptr<const Content> find(const std::filesystem::path& path);
  // A table is spelled as CSV, for the readers of plain text.
  static std::string text_of(const Content& content);

 private:
  std::filesystem::path path_;
};

}  // namespace opinfer
