#include "fuzz.hpp"
#include "support/packing.hpp"
#include "tables/reading.hpp"

namespace opinfer::fuzz {
namespace {

// A checksum would stop nearly every change to a workbook, so XML is packed here: a sheet, its
// shared texts and its styles, with '|' between them.
std::string file_for(const std::string& input) {
  if (!input.starts_with("<row")) return input;
  std::vector<std::string> parts = io::split(input, '|');
  if (parts.size() < 2) parts.emplace_back("<sst/>");
  if (parts.size() < 3) parts.emplace_back(test::kWorkbookStyles);
  return test::workbook_bytes({{"s", parts[0]}}, parts[1], parts[2]);
}

}  // namespace
}  // namespace opinfer::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  using namespace opinfer;
  const TableOptions options;
  std::int64_t room = 1 << 20;
  try {
    io::RawFile raw{"input", fuzz::file_for(std::string(bytes, bytes + size))};
    for (io::UnpackedFile& file : io::unpack(std::move(raw), {"*"}, room)) {
      if (file.kind == io::FileKind::kText) continue;
      fuzz::check_study(io::study_of({io::cells_in(std::move(file), options), options}));
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
