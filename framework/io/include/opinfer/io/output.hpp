#pragma once

#include <filesystem>
#include <stdexcept>
#include <string_view>
#include <vector>

namespace opinfer {

// The system failed to store a file, as on a full disk. The message names file and cause.
class WriteError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// What write_file waits to see on disk. Each wait takes milliseconds, and matters only if the
// machine itself goes down.
enum class Durability {
  kNone,  // For a file that can be made again from others, or before sync_files.
  kContentAndName,
};

// Replaces `path` in one step, and makes its folders: after a crash or a failure it holds either
// all of `content` or what it held before. Throws InputError for a path that cannot be written to,
// and WriteError for any other failure.
void write_file(const std::filesystem::path& path, std::string_view content,
                Durability durability = Durability::kContentAndName);

// Returns once these files are on disk, which takes hardly longer for several than for one.
void sync_files(const std::vector<std::filesystem::path>& paths);

// Adds to the end of `path`, and returns once it is on disk. A failure leaves the file as it was;
// only a crash can leave a part of `content`. One caller at a time.
void append_file(const std::filesystem::path& path, std::string_view content);

}  // namespace opinfer
