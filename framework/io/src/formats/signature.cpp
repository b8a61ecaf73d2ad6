#include "signature.hpp"

#include <array>

#include "text/strings.hpp"

namespace opinfer::io {
namespace {

using namespace std::string_view_literals;

struct ForeignFormat {
  std::string_view mark;
  std::string_view meaning;
  std::size_t offset = 0;
};

constexpr std::array<ForeignFormat, 17> kForeignFormats = {
    {{"\xD0\xCF\x11\xE0", "an Excel workbook of the old kind, .xls; save it as .xlsx or CSV"},
     {"ENCRYPTEDSAV", "an encrypted SPSS file; save it without a password", 8},
     {"ustar\0"sv, "a tar archive; unpack it, and name the files in it", 257},
     {"ustar  \0"sv, "a tar archive; unpack it, and name the files in it", 257},
     {"1AY&SY", "compressed with bzip2; pipe it in with bzcat and '-'", 4},
     {"\xFD\x37zXZ", "compressed with xz; pipe it in with xzcat and '-'"},
     {"\x28\xB5\x2F\xFD", "compressed with zstd; pipe it in with zstdcat and '-'"},
     {"7z\xBC\xAF", "a 7-Zip archive; unpack it"},
     {"PAR1\x15", "a Parquet file; export it as CSV"},
     {"ARROW1\0"sv, "a Feather file; export it as CSV"},
     {"X\n\0\0"sv, "an R data file; write it with write.csv"},
     {"\nX\n\0\0"sv, "an R data file; write it with write.csv", 4},
     {"\xC2\xEA\x81\x60", "a SAS file; export it as CSV", 12},
     {"\x89HDF", "an HDF5 file; export it as CSV"},
     {"SQLite format 3\0"sv, "an SQLite database; export the table as CSV"},
     {"\x93NUMPY", "a NumPy array; write it with numpy.savetxt"},
     {"MATLAB 5.0 MAT", "a MATLAB file; write it with writematrix"}}};

// Before Stata 13: the version, the byte order, and a 1.
bool is_old_stata(std::string_view bytes) {
  return bytes.size() > 3 && bytes[0] >= 104 && bytes[0] <= 115 &&
         (bytes[1] == 1 || bytes[1] == 2) && bytes[2] == 1;
}

// Excel keeps an encrypted workbook in the container of its old format, under this name in UTF-16.
bool is_encrypted_workbook(std::string_view bytes) {
  return bytes.starts_with(kForeignFormats[0].mark) &&
         bytes.find("E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k"sv) != std::string_view::npos;
}

}  // namespace

FileKind kind_of(std::string_view bytes, const std::string& name) {
  if (bytes.starts_with("\x1F\x8B")) return FileKind::kGzip;
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06")) return FileKind::kZip;
  if (bytes.starts_with("<stata_dta>") || is_old_stata(bytes)) return FileKind::kStata;
  if (bytes.starts_with("$FL2") || bytes.starts_with("$FL3")) return FileKind::kSpss;
  if (is_encrypted_workbook(bytes)) {
    refuse("{}: is an encrypted workbook; save it without a password", name);
  }
  for (const ForeignFormat& format : kForeignFormats) {
    if (bytes.size() > format.offset && bytes.substr(format.offset).starts_with(format.mark)) {
      refuse("{}: is not text, but {}", name, format.meaning);
    }
  }
  return FileKind::kText;
}

}  // namespace opinfer::io
