#include "unpack.hpp"

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "decoders.hpp"
#include "opinfer/io/memory_file.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

void check_file_size(std::uintmax_t bytes, const std::string& name, std::int64_t limit) {
  limits::check(static_cast<std::int64_t>(bytes), limit, name, "bytes",
                "check that it is the right file, or keep only the part that is needed");
}

[[noreturn]] void refuse_unreadable(const std::string& name) {
  refuse("{}: cannot be read: {}", name, std::generic_category().message(errno));
}

// A pipe tells no size, so the limit is also checked on the way.
RawFile read_stream(std::FILE* stream, std::uintmax_t expected, const std::string& name,
                    std::int64_t limit) {
  std::string bytes;
  bytes.reserve(expected);
  std::array<char, 1 << 16> chunk{};
  while (const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), stream)) {
    check_file_size(bytes.size() + count, name, limit);
    bytes.append(chunk.data(), count);
  }
  if (std::ferror(stream) != 0) refuse_unreadable(name);
  return {name, std::move(bytes)};
}

bool is_workbook(const std::vector<std::string>& members, const std::string& name) {
  const auto has = [&](std::string_view member) { return std::ranges::count(members, member) > 0; };
  if (has("xl/workbook.bin"))
    refuse("{}: is a binary workbook, .xlsb; save it as .xlsx or CSV", name);
  if (has("mimetype") && has("content.xml")) {
    refuse("{}: is an OpenDocument file; save it as .xlsx or CSV", name);
  }
  return has("xl/workbook.xml");
}

// Not a folder, nor what systems and authors put beside the data.
bool may_hold_data(const std::string& member) {
  const std::filesystem::path path(member);
  const std::string stem = fold(path.stem().string());
  return path.has_filename() && !member.starts_with("__MACOSX/") &&
         !path.filename().string().starts_with('.') &&
         !is_one_of(stem, {"readme", "license", "licence", "thumbs"}) &&
         !is_one_of(fold(path.extension().string()), {"md", "pdf", "docx", "png", "jpg"});
}

void unpack_into(RawFile file, const Choice& choice, std::int64_t& room, int depth,
                 std::vector<UnpackedFile>& files) {
  constexpr int kDeepestPacking = 3;
  limits::check(depth, kDeepestPacking, file.name, "archives within each other", "unpack it");
  const FileKind kind = kind_of(file.bytes, file.name);
  const Packed packed{file.bytes, file.name};
  if (kind == FileKind::kGzip) {
    file.bytes = decoders().gunzip(packed, room);
    return unpack_into(std::move(file), choice, room, depth + 1, files);
  }
  const std::vector<std::string> members =
      kind == FileKind::kZip ? decoders().zip_members(packed) : std::vector<std::string>();
  if (kind != FileKind::kZip || is_workbook(members, file.name)) {
    limits::check(std::ssize(file.bytes), room, file.name, "bytes");
    room -= std::ssize(file.bytes);
    files.push_back({std::move(file), kind, choice});
    return;
  }

  std::vector<int> likely;
  for (int k = 0; k < members.size(); ++k) {
    if (may_hold_data(members[k])) likely.push_back(k);
  }
  // "book.xlsx:Sheet2" chooses twice. With one file, a choice that is not its name is of a sheet.
  Choice outer = choice;
  Choice inner{.offered = choice.offered};
  if (const std::size_t colon = choice.wanted.find(':'); colon != std::string::npos) {
    outer.wanted.resize(colon);
    inner.wanted = choice.wanted.substr(colon + 1);
  } else if (likely.size() == 1 && fold(members[likely[0]]).ends_with("xlsx") &&
             !fold(choice.wanted).ends_with("xlsx")) {
    std::swap(outer, inner);
  }
  for (const int k : outer.among(members, likely, file.name, "file")) {
    const std::string name =
        fmt::format("{}/{}", file.name, printable(members[k], limits::kNameBytes));
    unpack_into({name, decoders().unzip(packed, members[k], room)}, inner, room, depth + 1, files);
  }
}

}  // namespace

Text RawFile::decoded(const TextOptions& options) && {
  return decode_text(std::move(bytes), name,
                     {is_utf8 ? "UTF-8" : options.encoding, options.max_bytes});
}

RawFile read_raw(const std::filesystem::path& path, std::int64_t limit) {
  if (path == "-") return read_stream(stdin, 0, "standard input", limit);
  const std::string name = path.string();
  if (const auto held = MemoryFile::find(path)) return {name, MemoryFile::text_of(*held), true};
  std::error_code error;
  if (std::filesystem::is_directory(path, error))
    refuse("{}: is a folder; name a file in it", name);
  std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) size = 0;
  check_file_size(size, name, limit);
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  if (!file) refuse_unreadable(name);
  return read_stream(file.get(), size, name, limit);
}

std::vector<int> Choice::among(const std::vector<std::string>& names,
                               const std::vector<int>& likely, const std::string& file,
                               std::string_view what) const {
  std::vector<std::string> listed;
  listed.reserve(likely.size());
  for (const int k : likely) listed.push_back(names[k]);
  if (wanted.empty() || wanted == "*") {
    if (likely.empty()) refuse("{}: holds no {} with data", file, what);
    if (likely.size() == 1 || wanted == "*") return likely;
    refuse("{}: holds {}, {}; {}", file, counted(likely.size(), what), list_names(listed),
           offered ? "name one with --sheet, or take all as separate files with --sheet '*'"
                   : "save the right one by itself");
  }
  std::vector<int> alike;
  for (int k = 0; k < names.size(); ++k) {
    if (names[k] == wanted) return {k};
    const std::string last = std::filesystem::path(names[k]).filename();
    if (fold(last) == fold(wanted)) alike.push_back(k);
  }
  if (alike.size() == 1) return alike;
  for (int k = 0; k < names.size(); ++k) {
    if (wanted == std::to_string(k + 1)) return {k};
  }
  refuse("{}: --sheet is '{}', but there is no such {}; {}", file, printable(wanted), what,
         printable(suggest(wanted, listed), 400));
}

std::vector<UnpackedFile> unpack(RawFile file, const Choice& choice, std::int64_t& room) {
  std::vector<UnpackedFile> files;
  unpack_into(std::move(file), choice, room, 0, files);
  return files;
}

}  // namespace opinfer::io
