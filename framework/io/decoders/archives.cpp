// gzip through zlib, and zip through libzip.
#define ZLIB_CONST
#include <zlib.h>

#include <array>

#include "module.hpp"

namespace opinfer::io {
namespace {

void check_unpacked_size(std::uint64_t bytes, std::int64_t limit, const std::string& name) {
  limits::check(static_cast<std::int64_t>(std::min<std::uint64_t>(bytes, INT64_MAX)), limit, name,
                "bytes when unpacked", "keep only the part that is needed");
}

[[noreturn]] void refuse_zip(const std::string& name, zip_error_t* error) {
  const int code = zip_error_code_zip(error);
  if (code == ZIP_ER_NOPASSWD || code == ZIP_ER_ENCRNOTSUPP) {
    refuse("{}: is encrypted; unpack it with its password, and name the file in it", name);
  }
  if (code == ZIP_ER_COMPNOTSUPP) {
    refuse("{}: is compressed by a method that is not read; unpack it", name);
  }
  refuse("{}: is cut off or damaged ({}); copy or save it again", name,
         code == ZIP_ER_NOZIP ? "its table of contents is missing" : zip_error_strerror(error));
}

zip_t* open_zip(Packed file) {
  zip_error_t error;
  zip_error_init(&error);
  const std::unique_ptr<zip_error_t, void (*)(zip_error_t*)> cleanup(&error, zip_error_fini);
  zip_source_t* source = zip_source_buffer_create(file.bytes.data(), file.bytes.size(), 0, &error);
  zip_t* archive = source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, &error);
  if (archive != nullptr) return archive;
  zip_source_free(source);
  refuse_zip(file.name, &error);
}

}  // namespace

std::string gunzip(Packed file, std::int64_t limit) {
  constexpr int kWithGzipHeader = 16;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + kWithGzipHeader) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> cleanup(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(file.bytes.data());
  stream.avail_in = file.bytes.size();
  std::string bytes;
  std::array<char, 1 << 16> chunk{};
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_BUF_ERROR) refuse("{}: is cut off; copy or compress it again", file.name);
    if (status != Z_OK && status != Z_STREAM_END) {
      refuse("{}: is damaged ({}); copy or compress it again", file.name,
             stream.msg != nullptr ? stream.msg : "not gzip");
    }
    const std::size_t count = chunk.size() - stream.avail_out;
    check_unpacked_size(bytes.size() + count, limit, file.name);
    bytes.append(chunk.data(), count);
    if (status != Z_STREAM_END) continue;
    // Joined files are one stream after another, and some tools pad the end with zeros.
    const std::string_view rest = file.bytes.substr(file.bytes.size() - stream.avail_in);
    if (rest.find_first_not_of('\0') == std::string_view::npos) return bytes;
    inflateReset(&stream);
  }
}

ZipArchive::ZipArchive(Packed file) : name_(file.name), archive_(open_zip(file), zip_discard) {}

std::vector<std::string> ZipArchive::members() const {
  std::vector<std::string> names;
  for (zip_int64_t k = 0; k < zip_get_num_entries(archive_.get(), 0); ++k) {
    if (const char* member = zip_get_name(archive_.get(), k, 0)) names.emplace_back(member);
  }
  return names;
}

bool ZipArchive::has(const std::string& member) const {
  return zip_name_locate(archive_.get(), member.c_str(), 0) >= 0;
}

std::string ZipArchive::read(const std::string& member, std::int64_t limit) const {
  zip_stat_t stated;
  if (zip_stat(archive_.get(), member.c_str(), 0, &stated) != 0) {
    refuse_zip(name_, zip_get_error(archive_.get()));
  }
  check_unpacked_size(stated.size, limit, name_);
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(archive_.get(), member.c_str(), 0), zip_fclose);
  if (!file) refuse_zip(name_, zip_get_error(archive_.get()));
  std::string bytes;
  std::array<char, 1 << 16> chunk{};
  // The stated size may be false. The checksum is compared at the end.
  while (const zip_int64_t count = zip_fread(file.get(), chunk.data(), chunk.size())) {
    if (count < 0) refuse_zip(name_, zip_file_get_error(file.get()));
    check_unpacked_size(bytes.size() + count, limit, name_);
    bytes.append(chunk.data(), count);
  }
  return bytes;
}

}  // namespace opinfer::io
