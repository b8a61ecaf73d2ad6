#include "opinfer/io/text.hpp"

#include <array>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <memory>
#include <system_error>

#include "opinfer/io/memory_file.hpp"
#include "text/strings.hpp"

namespace opinfer {
namespace {

void check_file_size(std::uintmax_t bytes, const std::string& name, const TextOptions& options) {
  limits::check(static_cast<std::int64_t>(bytes), options.max_bytes, name, "bytes",
                "check that it is the right file, or keep only the part that is needed");
}

[[noreturn]] void refuse_unreadable(const std::string& name) {
  io::refuse("{}: cannot be read: {}", name, std::generic_category().message(errno));
}

// A pipe tells no size, so the limit is also checked on the way.
std::string read_stream(std::FILE* stream, std::uintmax_t expected, const std::string& name,
                        const TextOptions& options) {
  std::string bytes;
  bytes.reserve(expected);
  std::array<char, 1 << 16> chunk{};
  while (const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), stream)) {
    check_file_size(bytes.size() + count, name, options);
    bytes.append(chunk.data(), count);
  }
  if (std::ferror(stream) != 0) refuse_unreadable(name);
  return bytes;
}

}  // namespace

Text read_text(const std::filesystem::path& path, const TextOptions& options) {
  const std::string name = path == "-" ? "standard input" : path.string();
  if (path == "-") return decode_text(read_stream(stdin, 0, name, options), name, options);
  if (const auto held = MemoryFile::find(path)) {
    std::string text = MemoryFile::text_of(*held);
    check_file_size(text.size(), name, options);
    return decode_text(std::move(text), name, {.max_bytes = options.max_bytes});
  }

  std::error_code error;
  if (std::filesystem::is_directory(path, error)) {
    io::refuse("{}: is a folder; name a file in it", name);
  }
  std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) size = 0;
  check_file_size(size, name, options);
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  if (!file) refuse_unreadable(name);
  return decode_text(read_stream(file.get(), size, name, options), name, options);
}

std::string printable(std::string_view text, std::size_t longest) {
  std::string shown;
  while (!text.empty() && shown.size() < longest) {
    const char32_t character = io::take_character(text);
    if (character == io::kBadCharacter) {
      shown += "\uFFFD";
    } else if (character < 0x20 || (character >= 0x7F && character < 0xA0)) {
      shown += fmt::format("\\x{:02x}", static_cast<int>(character));
    } else {
      io::append_character(shown, character);
    }
  }
  return text.empty() ? shown : shown + "...";
}

std::string number_text(double value) { return std::isnan(value) ? "" : fmt::format("{}", value); }

}  // namespace opinfer
