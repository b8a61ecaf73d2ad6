#include <readstat.h>

#include "io_support.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/graph.hpp"
#include "opinfer/io/inspection.hpp"
#include "opinfer/io/output.hpp"
#include "support/packing.hpp"

namespace opinfer::io_test {
namespace {

using test::gzip_bytes;
using test::workbook_bytes;
using test::zip_bytes;

constexpr const char* kPlainTable = "time,a,b\n0,0.1,2\n1,3,\n2,5,6.25\n";
constexpr const char* kPlainOpinions = "a b | 0.1 2, 3 _, 5 6.25";

PanelData from_file(const std::string& bytes, const TableOptions& options = {}) {
  const Scratch scratch;
  write_file(scratch.path / "t", bytes);
  return read_panel({scratch.path / "t"}, options);
}

std::string file_refusal(const std::string& bytes, const TableOptions& options = {}) {
  return refusal([&] { from_file(bytes, options); });
}

std::string worksheet(const std::string& csv) {
  std::string xml;
  for (const std::vector<std::string>& row : parse_csv(csv, "")) {
    xml += "<row>";
    for (const std::string& cell : row) {
      xml += parse_number(cell) ? "<c><v>" + cell + "</v></c>"
                                : "<c t='inlineStr'><is><t>" + cell + "</t></is></c>";
    }
    xml += "</row>";
  }
  return xml;
}

enum class Package : std::int8_t { kStata, kOldStata, kSpss, kPackedSpss };

// Columns time, a and b. The code 9 is declared missing; with `labelled`, 1 to 3 have words.
std::string statistics_bytes(Package package, const std::vector<State>& rows,
                             bool labelled = false) {
  const bool spss = package >= Package::kSpss;
  std::string bytes;
  readstat_writer_t* writer = readstat_writer_init();
  readstat_set_data_writer(writer, [](const void* data, std::size_t size, void* to) -> ssize_t {
    static_cast<std::string*>(to)->append(static_cast<const char*>(data), size);
    return size;
  });
  readstat_label_set_t* set =
      readstat_add_label_set(writer, spss ? READSTAT_TYPE_DOUBLE : READSTAT_TYPE_INT32, "scale");
  for (const auto& [code, word] :
       {std::pair(1, "left"), {2, "centre"}, {3, "right"}, {9, "gone"}}) {
    spss ? readstat_label_double_value(set, code, word)
         : readstat_label_int32_value(set, code, word);
  }
  std::vector<readstat_variable_t*> variables;
  for (const char* name : {"time", "a", "b"}) {
    variables.push_back(
        readstat_add_variable(writer, name, spss ? READSTAT_TYPE_DOUBLE : READSTAT_TYPE_FLOAT, 0));
    if (spss) readstat_variable_add_missing_double_value(variables.back(), 9);
    if (labelled && variables.size() > 1) readstat_variable_set_label_set(variables.back(), set);
  }
  readstat_variable_set_format(variables[0], spss ? "DATE11" : "%td");
  if (package == Package::kOldStata) readstat_writer_set_file_format_version(writer, 114);
  if (package == Package::kPackedSpss) {
    readstat_writer_set_compression(writer, READSTAT_COMPRESS_BINARY);
  }
  (spss ? readstat_begin_writing_sav : readstat_begin_writing_dta)(writer, &bytes, rows.size());
  for (const State& row : rows) {
    readstat_begin_row(writer);
    for (int c = 0; c < 3; ++c) {
      if (spss) {
        readstat_insert_double_value(writer, variables[c],
                                     c == 0 ? 86'400 * (141'428 + row[c]) : row[c]);
      } else if (row[c] == 9) {
        readstat_insert_tagged_missing_value(writer, variables[c], 'a');
      } else {
        readstat_insert_float_value(writer, variables[c], c == 0 ? 3653 + row[c] : row[c]);
      }
    }
    readstat_end_row(writer);
  }
  readstat_end_writing(writer);
  readstat_writer_free(writer);
  return bytes;
}

std::vector<std::string> every_format() {
  const std::string book = workbook_bytes({{"empty", ""}, {"data", worksheet(kPlainTable)}});
  const std::string text = kPlainTable;
  std::vector<std::string> files = {
      gzip_bytes(text), book, gzip_bytes(book), zip_bytes({{"book.xlsx", book}}),
      zip_bytes({{"d/", ""}, {"d/t.csv", text}, {"__MACOSX/d/._t.csv", "x"}, {"README.txt", "x"}})};
  for (const Package package :
       {Package::kStata, Package::kOldStata, Package::kSpss, Package::kPackedSpss}) {
    files.push_back(statistics_bytes(package, {{0, 0.1, 2}, {1, 3, 9}, {2, 5, 6.25}}));
  }
  return files;
}

TEST(Formats, AllGiveOnePanel) {
  for (const std::string& bytes : every_format()) {
    EXPECT_EQ(opinions(from_file(bytes).panel), kPlainOpinions) << printable(bytes);
  }
  const std::string text = kPlainTable;
  EXPECT_EQ(opinions(from_file(gzip_bytes(text.substr(0, 12)) + gzip_bytes(text.substr(12))).panel),
            kPlainOpinions);
}

TEST(Formats, ACutOffFileIsNeverAShorterTable) {
  for (const std::string& bytes : every_format()) {
    for (std::size_t size = 12; size < bytes.size(); size += 1 + bytes.size() / 40) {
      std::string read;
      const std::string message =
          refusal([&] { read = opinions(from_file(bytes.substr(0, size)).panel); });
      // An old Stata file has no mark at its end, after the data.
      if (read == kPlainOpinions) continue;
      EXPECT_THAT(message, HasSubstr("cut off")) << printable(bytes) << " at " << size;
    }
  }
}

TEST(Formats, LabelsDatesAndDeclaredMissingValuesCount) {
  for (const Package package : {Package::kStata, Package::kSpss}) {
    const std::string bytes = statistics_bytes(package, {{0, 1, 2}, {1, 2, 9}, {2, 1, 1}}, true);
    const PanelData data = from_file(bytes);
    EXPECT_EQ(opinions(data.panel), "a b | 1 2, 2 _, 1 1");
    EXPECT_EQ(data.panel.answers, (AnswerScale{{1, 2, 3}, {"left", "centre", "right"}}));
    EXPECT_EQ(data.panel.trajectories[0].times[2], "1970-01-03");
    EXPECT_EQ(opinions(from_file(bytes, {.levels = {"right,centre,left"}}).panel),
              "a b | 3 2, 2 _, 3 3");
  }
}

TEST(Formats, AWorksheetIsReadAsItLooks) {
  const std::string strings =
      "<sst><si><t>date</t></si><si><r><t>A</t></r><r><t>nn</t></r><rPh><t>x</t></rPh></si></sst>";
  const std::string sheet = worksheet("Our study") + R"(
      <row r="3"><c r="B3" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="str"><v>Bo</v></c>
                 <c t="str"><v>trajectory</v></c></row>
      <row><c r="B4" s="1"><v>45292</v></c><c s="2"><v>1</v></c><c><f>1+1</f><v>2</v></c>
           <c t="str"><v>x</v></c></row>
      <row><c r="B5" s="1"><v>45293</v></c><c r="D5"><v>4</v></c></row>
      <row><c r="B6" s="1"><v>45294</v></c><c><v>5</v></c><c><v>6</v></c></row>
      <mergeCell ref="E4:E6"/>)";
  const Panel panel = from_file(workbook_bytes({{"s", sheet}}, strings)).panel;
  EXPECT_EQ(opinions(panel), "Ann Bo | 1 2, _ 4, 5 6");
  EXPECT_EQ(panel.trajectories[0].times[0], "2024-01-01");
  EXPECT_THAT(file_refusal(workbook_bytes(
                  {{"s", worksheet(kPlainTable) + "<row><c><v>3</v></c><c><f>B1</f></c></row>"}})),
              HasSubstr("[s], line 5, column 'a': 'a formula that was never calculated'"));
}

TEST(Formats, SeveralSheetsOrFilesNeedAChoice) {
  const std::string other = "time,a,b\n0,7,7\n1,8,8\n2,9,9\n";
  for (const std::string& bytes :
       {workbook_bytes({{"pilot", worksheet(other)}, {"main", worksheet(kPlainTable)}}),
        zip_bytes({{"pilot", other}, {"main", kPlainTable}})}) {
    EXPECT_THAT(file_refusal(bytes), AllOf(HasSubstr("'pilot', 'main'"), HasSubstr("--sheet")));
    EXPECT_EQ(opinions(from_file(bytes, {.sheet = "Main"}).panel), kPlainOpinions);
    EXPECT_EQ(opinions(from_file(bytes, {.sheet = "2"}).panel), kPlainOpinions);
    EXPECT_EQ(from_file(bytes, {.sheet = "*"}).panel.trajectories[1].name, "main");
    EXPECT_THAT(file_refusal(bytes, {.sheet = "mian"}), HasSubstr("did you mean 'main'"));
  }
  EXPECT_THAT(file_refusal(kPlainTable, {.sheet = "2"}), HasSubstr("leave out --sheet"));
}

TEST(Formats, RefusalsNameTheCause) {
  using namespace std::string_literals;
  EXPECT_THAT(file_refusal(zip_bytes({{"t.csv", kPlainTable, true}})), HasSubstr("encrypted"));
  EXPECT_THAT(file_refusal("\xD0\xCF\x11\xE0 E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0"s),
              HasSubstr("encrypted workbook"));
  EXPECT_THAT(file_refusal("\x1C\0\0\0\0\0\0\0ENCRYPTEDSAV\x15"s), HasSubstr("encrypted SPSS"));
  EXPECT_THAT(file_refusal(zip_bytes({{"t.csv", kPlainTable, false, 1U << 30}})),
              HasSubstr("bytes when unpacked"));
  std::string flipped = zip_bytes({{"t.csv", kPlainTable}});
  flipped[flipped.find("6.25")] = '7';
  EXPECT_THAT(file_refusal(flipped), HasSubstr("damaged"));
  EXPECT_THAT(file_refusal(gzip_bytes(gzip_bytes(gzip_bytes(gzip_bytes(kPlainTable))))),
              HasSubstr("archives within each other"));
  EXPECT_THAT(file_refusal(workbook_bytes({{"s", ""}}, "<!DOCTYPE s [<!ENTITY a 'b'>]><sst/>")),
              HasSubstr("document type"));
  EXPECT_THAT(file_refusal(gzip_bytes("X\n\0\0\0\3"s)), HasSubstr("R data file"));

  const Scratch scratch;
  write_file(scratch.path / "big.gz", gzip_bytes(std::string(100'000, '1')));
  EXPECT_THAT(refusal([&] { read_text(scratch.path / "big.gz", {.max_bytes = 5000}); }),
              HasSubstr("5000 bytes when unpacked"));
}

TEST(Formats, GraphsMayBePackedToo) {
  const Scratch scratch;
  const std::string list = "source,target,weight\na,b,-0.5\nb,c,2\n";
  for (const std::string& bytes : {gzip_bytes(list), workbook_bytes({{"s", worksheet(list)}})}) {
    write_file(scratch.path / "g", bytes);
    EXPECT_EQ(describe(read_network(scratch.path / "g")),
              "3 nodes, 2 edges (1 negative), undirected");
  }
}

TEST(Inspection, FollowsTheLikelyReadingAndSaysWhy) {
  const Inspection found =
      inspect_tables({test::in_source("tests/framework/io/cases/tables/long_unusual_names.csv")});
  std::vector<std::string> roles;
  roles.reserve(found.columns.size());
  for (const InspectedColumn& column : found.columns) roles.push_back(column.role);
  EXPECT_THAT(roles, ElementsAre("time", "not used", "agent", "not used", "opinion"));
  EXPECT_EQ(found.columns[0].content, "whole numbers from 101 to 106 (6 different)");
  EXPECT_EQ(table_flags(found.options), "--time parliament --agent member_no --opinion dim1");
  EXPECT_EQ(found.doubts.size(), 1);
  EXPECT_EQ(found.data.notes[0].summary.agents, 5);

  const Inspection refused = inspect_tables(
      {test::in_source("tests/framework/io/cases/tables/panel_pid.csv")}, {.agent = "pdi"});
  EXPECT_THAT(refused.refusal, HasSubstr("did you mean 'pid'"));
  EXPECT_EQ(refused.columns.size(), 6);
}

}  // namespace
}  // namespace opinfer::io_test
