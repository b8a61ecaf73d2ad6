#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>

#include "opinfer/io/text.hpp"
#include "signature.hpp"
#include "text/strings.hpp"
#include "unpack.hpp"

namespace opinfer {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view start;
  std::string_view meaning;
};

constexpr std::array<Signature, 5> kByteOrderMarks = {{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                       {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                       {"\xFF\xFE", "UTF-16LE"},
                                                       {"\xFE\xFF", "UTF-16BE"},
                                                       {"\xEF\xBB\xBF", "UTF-8"}}};

std::string marked_encoding(std::string_view bytes) {
  for (const Signature& signature : kByteOrderMarks) {
    if (bytes.starts_with(signature.start)) return std::string(signature.meaning);
  }
  return "";
}

// Where the first byte that is not UTF-8 lies.
std::size_t end_of_utf8(std::string_view bytes) {
  for (std::string_view rest = bytes; !rest.empty();) {
    if (static_cast<unsigned char>(rest[0]) < 0x80) {
      rest.remove_prefix(1);
    } else if (io::take_character(rest) == io::kBadCharacter) {
      return bytes.size() - rest.size() - 1;
    }
  }
  return bytes.size();
}

// A code page seldom spells valid UTF-8 by chance, so this is UTF-8 with a few stray bytes.
bool is_mostly_utf8(std::string_view bytes) {
  std::int64_t lead = 0;
  while (!bytes.empty()) {
    const char32_t character = io::take_character(bytes);
    if (character >= 0x80) lead += character == io::kBadCharacter ? -1 : 1;
  }
  return lead >= 0;
}

// Digits and separators leave zero bytes at regular places in UTF-16 and UTF-32.
std::string unmarked_wide_encoding(std::string_view bytes) {
  const std::string_view sample = bytes.substr(0, 4096);
  std::array<std::size_t, 4> zeros{};
  for (std::size_t at = 0; at < sample.size(); ++at) zeros[at % 4] += sample[at] == '\0' ? 1 : 0;
  const auto often = [&](int place) { return zeros[place] * 8 > sample.size(); };
  if (often(1) && often(2) && often(0) != often(3)) return often(3) ? "UTF-32LE" : "UTF-32BE";
  if (often(1) && often(3) && !often(0)) return "UTF-16LE";
  if (often(0) && often(2) && !often(1)) return "UTF-16BE";
  return "";
}

std::string declared_xml_encoding(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return "";
  std::string_view rest = bytes.substr(0, bytes.substr(0, 200).find("?>"));
  const std::size_t quote = rest.find_first_of("\"'", rest.find("encoding"));
  if (quote == std::string_view::npos) return "";
  rest.remove_prefix(quote + 1);
  const std::string name(rest.substr(0, rest.find_first_of("\"'")));
  // The declaration could be read byte by byte, so a Unicode one has been left behind by an editor.
  return io::fold(name).starts_with("utf") ? "" : name;
}

std::string convert_to_utf8(std::string& bytes, const Text& text, const TextOptions& options) {
  iconv_t opened = iconv_open("UTF-8", text.encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    io::refuse("{}: unknown encoding '{}'; `iconv -l` lists the known ones", text.name,
               printable(text.encoding));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string content;
  std::array<char, 1 << 14> chunk{};
  char* in = bytes.data();
  std::size_t left = bytes.size();
  for (bool flushed = false; !flushed;) {
    // A converter may hold back the last letter, in case an accent follows.
    flushed = left == 0;
    char* out = chunk.data();
    std::size_t room = chunk.size();
    const bool stopped =
        iconv(opened, flushed ? nullptr : &in, &left, &out, &room) == static_cast<std::size_t>(-1);
    const bool failed = stopped && errno != E2BIG;
    content.append(chunk.data(), out);
    limits::check(std::ssize(content), options.max_bytes, text.name, "bytes");
    if (failed) {
      io::refuse(
          "{}, line {}: is not valid {}; save the file as UTF-8, or give a table's --encoding",
          text.name, io::line_at(content, content.size()), printable(text.encoding));
    }
  }
  return content;
}

}  // namespace

Text decode_text(std::string bytes, const std::string& name, const TextOptions& options) {
  limits::check(std::ssize(bytes), options.max_bytes, name, "bytes");
  if (io::kind_of(bytes, name) != io::FileKind::kText) {
    io::refuse(
        "{}: is not text, but an archive, an Excel workbook, or a file of Stata or SPSS; save it "
        "as text",
        name);
  }
  Text text{.name = name, .encoding = marked_encoding(bytes)};
  if (text.encoding.empty()) text.encoding = options.encoding;
  if (text.encoding.empty()) text.encoding = unmarked_wide_encoding(bytes);

  const bool is_utf8 = end_of_utf8(bytes) == bytes.size();
  if (text.encoding.empty()) text.encoding = is_utf8 ? "UTF-8" : declared_xml_encoding(bytes);
  if (text.encoding.empty()) {
    if (bytes.find('\0') != std::string::npos) io::refuse("{}: is not a text file", name);
    text.encoding_guessed = !is_mostly_utf8(bytes);
    text.encoding = text.encoding_guessed ? "Windows-1252" : "UTF-8";
  }
  const bool ready = is_utf8 && text.encoding == "UTF-8";
  text.content = ready ? std::move(bytes) : convert_to_utf8(bytes, text, options);

  if (text.content.starts_with("\uFEFF")) text.content.erase(0, 3);
  if (text.content.ends_with('\x1A')) text.content.pop_back();  // The end-of-file mark of DOS.
  const std::size_t damage = std::min(text.content.find('\0'), end_of_utf8(text.content));
  if (damage < text.content.size()) {
    io::refuse("{}, line {}: holds bytes that are not text; the file is binary or damaged", name,
               io::line_at(text.content, damage));
  }
  return text;
}

Text read_text(const std::filesystem::path& path, const TextOptions& options) {
  std::int64_t room = options.max_bytes;
  std::vector<io::UnpackedFile> files = io::unpack(io::read_raw(path, room), {}, room);
  return std::move(files[0]).decoded(options);
}

}  // namespace opinfer
