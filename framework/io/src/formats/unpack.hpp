#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/io/text.hpp"
#include "signature.hpp"

// From a path to the files that it holds. All throw InputError.
namespace opinfer::io {

// A file as it is on disk, or standard input for "-".
struct RawFile {
  std::string name;
  std::string bytes;
  bool is_utf8 = false;  // Whatever the options say, as for a MemoryFile.

  Text decoded(const TextOptions& options) &&;
};

RawFile read_raw(const std::filesystem::path& path, std::int64_t limit);

// Which of the files in an archive, or of the sheets in a workbook, is meant.
struct Choice {
  std::string wanted;    // A name, a position from 1, "*" for all, or nothing.
  bool offered = false;  // Whether the user could have said so with --sheet.

  // Indices into `names`. `likely` are those that count where nothing is wanted.
  std::vector<int> among(const std::vector<std::string>& names, const std::vector<int>& likely,
                         const std::string& file, std::string_view what) const;
};

struct UnpackedFile : RawFile {
  FileKind kind = FileKind::kText;  // kZip is a workbook.
  Choice sheet;                     // What is left of the choice.
};

// Takes off gzip and zip. The unpacked bytes are taken from `room`.
std::vector<UnpackedFile> unpack(RawFile file, const Choice& choice, std::int64_t& room);

}  // namespace opinfer::io
