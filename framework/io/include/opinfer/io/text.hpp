#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "opinfer/io/limits.hpp"

namespace opinfer {

struct TextOptions {
  std::string encoding;  // Any name that iconv knows; empty detects it.
  std::int64_t max_bytes = limits::kFileBytes;
};

struct Text {
  std::string name;      // For messages: the path, or "standard input".
  std::string content;   // Valid UTF-8 without a byte-order mark. Line ends are as in the file.
  std::string encoding;  // What the file was in.
  bool encoding_guessed = false;  // It was not Unicode, and nothing said what else.
};

// Reads a file, or standard input for "-", and takes off gzip or zip. Throws InputError where it is
// absent, unreadable, too large or not text.
Text read_text(const std::filesystem::path& path, const TextOptions& options = {});

// Detects UTF-8, UTF-16 and UTF-32, with or without a mark; anything else is Windows-1252.
Text decode_text(std::string bytes, const std::string& name, const TextOptions& options = {});

// Users' text made safe for one line of a terminal: control characters are spelled out, and text
// beyond `longest` bytes is cut.
std::string printable(std::string_view text, std::size_t longest = 60);

// As one word of a shell command: in quotes, unless it needs none.
std::string shell_word(std::string_view text);

// The shortest text that reads back as `value`; empty for NaN.
std::string number_text(double value);

}  // namespace opinfer
