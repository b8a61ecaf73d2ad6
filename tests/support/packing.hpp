#pragma once

#include <zlib.h>

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

// Archives and workbooks, written byte by byte so that tests can state any field.
namespace opinfer::test {

struct ZipEntry {
  std::string name;
  std::string content;
  bool encrypted = false;         // Only the flag is set.
  std::uint32_t stated_size = 0;  // In the place of the true one.
};

// Without compression.
inline std::string zip_bytes(const std::vector<ZipEntry>& entries) {
  const auto little = [](std::uint64_t value, int size) {
    std::string bytes;
    for (int k = 0; k < size; ++k) bytes += static_cast<char>(value >> (8 * k));
    return bytes;
  };
  std::string files;
  std::string directory;
  for (const ZipEntry& entry : entries) {
    const std::string& content = entry.content;
    const uLong checksum = crc32(0, reinterpret_cast<const Bytef*>(content.data()), content.size());
    const std::string fields =
        little(20, 2) + little(entry.encrypted ? 1 : 0, 8) + little(checksum, 4) +
        little(content.size(), 4) +
        little(entry.stated_size > 0 ? entry.stated_size : content.size(), 4) +
        little(entry.name.size(), 4);
    directory.append("PK\1\2").append(little(20, 2)).append(fields).append(10, '\0');
    directory.append(little(files.size(), 4)).append(entry.name);
    files.append("PK\3\4").append(fields).append(entry.name).append(content);
  }
  return files + directory + "PK\5\6" + little(0, 4) + little(entries.size(), 2) +
         little(entries.size(), 2) + little(directory.size(), 4) + little(files.size(), 6);
}

inline std::string gzip_bytes(std::string content) {
  z_stream stream{};
  deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string bytes(deflateBound(&stream, content.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(content.data());
  stream.avail_in = content.size();
  stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_out = bytes.size();
  deflate(&stream, Z_FINISH);
  bytes.resize(stream.total_out);
  deflateEnd(&stream);
  return bytes;
}

// Style 1 is a date, and style 2 a number with a unit.
inline constexpr const char* kWorkbookStyles =
    R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\ mmm"/>
       <numFmt numFmtId="165" formatCode="[Red]0.0&quot; days&quot;"/></numFmts>
       <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
       <cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>)";

// Each sheet is its name and the XML within <worksheet>.
inline std::string workbook_bytes(const std::vector<std::pair<std::string, std::string>>& sheets,
                                  const std::string& strings = "<sst/>",
                                  const std::string& styles = kWorkbookStyles) {
  std::vector<ZipEntry> parts = {{"xl/strings.xml", strings}, {"xl/styles.xml", styles}};
  std::string book = "<workbook><sheets>";
  std::string relations = R"(<R><Relationship Type="x/sharedStrings" Target="strings.xml"/>
                             <Relationship Type="x/styles" Target="/xl/styles.xml"/>)";
  for (const auto& [name, xml] : sheets) {
    book.append("<sheet name='").append(name).append("' r:id='").append(name).append("'/>");
    relations.append("<Relationship Type='x/worksheet' Id='").append(name);
    relations.append("' Target='").append(name).append(".xml'/>");
    parts.push_back({"xl/" + name + ".xml", "<worksheet>" + xml + "</worksheet>"});
  }
  parts.push_back({"xl/workbook.xml", book + "</sheets></workbook>"});
  parts.push_back({"xl/_rels/workbook.xml.rels", relations + "</R>"});
  return zip_bytes(parts);
}

}  // namespace opinfer::test
