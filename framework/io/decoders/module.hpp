#pragma once

#include <zip.h>

#include <memory>

#include "formats/decoders.hpp"
#include "text/strings.hpp"

// What the sources of the module share. See src/decoders.hpp.
namespace opinfer::io {

class ZipArchive {
 public:
  explicit ZipArchive(Packed file);

  const std::string& name() const { return name_; }
  std::vector<std::string> members() const;
  bool has(const std::string& member) const;
  std::string read(const std::string& member, std::int64_t limit) const;

 private:
  const std::string& name_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_;
};

std::string gunzip(Packed file, std::int64_t limit);
std::vector<WorkbookSheet> workbook_sheets(Packed file);
void read_worksheet(Packed file, int sheet, const TakeRow& take);
DataTable read_stata(Packed file, const std::string& encoding);
DataTable read_spss(Packed file, const std::string& encoding);

}  // namespace opinfer::io
