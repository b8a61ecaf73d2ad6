#include "checksum.hpp"

#include <fmt/format.h>

#include <array>
#include <boost/crc.hpp>
#include <fstream>

#include "opinfer/core/error.hpp"

namespace opinfer::detail {
namespace {

using Crc64 = boost::crc_optimal<64, 0x42f0e1eba9ea3693, ~0ULL, ~0ULL, true, true>;

}  // namespace

std::string checksum(std::string_view bytes) {
  Crc64 crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return fmt::format("{:016x}", crc.checksum());
}

std::string file_checksum(const std::filesystem::path& path) {
  std::error_code error;
  std::ifstream file;
  if (std::filesystem::is_regular_file(path, error)) file.open(path, std::ios::binary);
  if (!file.is_open()) {
    throw InputError(fmt::format(
        "{}: an experiment must be repeatable, so it takes only plain, readable files; save the "
        "data to one, or use 'opinfer learn'",
        path.string()));
  }
  Crc64 crc;
  std::array<char, 1 << 16> block{};
  while (file.read(block.data(), block.size()).gcount() > 0) {
    crc.process_bytes(block.data(), file.gcount());
  }
  return fmt::format("{:016x}", crc.checksum());
}

}  // namespace opinfer::detail
