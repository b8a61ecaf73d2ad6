#include "page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "opinfer/experiment/folder.hpp"
#include "opinfer/io/output.hpp"
#include "words.hpp"

namespace opinfer::report {
namespace {

constexpr std::string_view kStyleSheet = R"(
body{font:15px/1.5 Helvetica,Arial,sans-serif;color:#222;background:#fff;max-width:900px;
margin:2em auto;padding:0 1em;overflow-wrap:anywhere}
h1{font-size:1.6em;margin-bottom:.2em}
h2{font-size:1.25em;margin-top:1.8em;border-bottom:1px solid #ddd}
a{color:#0072b2}nav a{margin-right:1em;white-space:nowrap}
.alert{border-left:4px solid #d55e00;background:#fdf1e7;padding:.5em .8em}
.headline{font-size:1.2em;border-left:4px solid #0072b2;background:#eef5fa;padding:.6em .8em}
dl{display:grid;grid-template-columns:max-content auto;gap:.15em 1.2em}dt{color:#555}dd{margin:0}
figure{margin:1.6em 0;break-inside:avoid}svg{max-width:100%;height:auto;display:block}
figcaption{font-size:.9em;color:#444;margin-top:.4em}
details{margin:1em 0;overflow-x:auto}summary{cursor:pointer;font-weight:bold}
table{border-collapse:collapse;font-size:.82em;margin-top:.5em;overflow-wrap:normal}
th,td{text-align:left;vertical-align:top;padding:.2em 1em .2em 0;border-bottom:1px solid #e6e6e6}
th{border-color:#777}pre{background:#f5f5f5;padding:.8em;font-size:.85em;white-space:pre-wrap}
)";

std::string row_html(const Row& row, std::string_view tag, std::string_view link = {}) {
  std::string html = "<tr>";
  for (const std::string& cell : row) {
    const bool leads = !link.empty() && &cell == row.data();
    html += fmt::format(
        "<{0}>{1}</{0}>", tag,
        leads ? fmt::format("<a href=\"{}\">{}</a>", escaped(link), escaped(cell)) : escaped(cell));
  }
  return html + "</tr>\n";
}

}  // namespace

void Page::heading(std::string_view text) {
  ++headings_;
  contents_ += fmt::format("<a href=\"#part{}\">{}</a> ", headings_, escaped(text));
  body_ += fmt::format("<h2 id=\"part{}\">{}</h2>\n", headings_, escaped(text));
}

void Page::headline(std::string_view text) {
  body_ += fmt::format("<p class=\"headline\">{}</p>\n", escaped(text));
}

void Page::paragraph(std::string_view text) {
  if (!text.empty()) body_ += fmt::format("<p>{}</p>\n", escaped(text));
}

void Page::alert(std::string_view text) {
  body_ += fmt::format("<p class=\"alert\">{}</p>\n", escaped(text));
}

void Page::list(const std::vector<std::string>& items) {
  body_ += "<ul>\n";
  for (const std::string& item : items) body_ += fmt::format("<li>{}</li>\n", escaped(item));
  body_ += "</ul>\n";
}

void Page::facts(const std::vector<std::pair<std::string, std::string>>& facts) {
  body_ += "<dl>\n";
  for (const auto& [term, text] : facts) {
    if (!text.empty())
      body_ += fmt::format("<dt>{}</dt><dd>{}</dd>\n", escaped(term), escaped(text));
  }
  body_ += "</dl>\n";
}

void Page::table(std::string_view title, const std::vector<Row>& rows, std::string_view whole_in,
                 const std::vector<std::string>& links) {
  constexpr std::size_t kMostUnfolded = 32;
  if (rows.size() < 2) return;
  body_ += fmt::format("<details{}><summary>{}</summary><table>\n{}",
                       rows.size() <= kMostUnfolded ? " open" : "", escaped(title),
                       row_html(rows.front(), "th"));
  for (std::size_t k = 1; k < rows.size() && k <= kMostRows; ++k) {
    body_ += row_html(rows[k], "td", links.empty() ? "" : links[k - 1]);
  }
  body_ += "</table>\n";
  if (rows.size() - 1 > kMostRows) {
    paragraph(fmt::format("These are the first {} rows{}{}.", kMostRows,
                          whole_in.empty() ? "" : "; all are in ", whole_in));
  }
  body_ += "</details>\n";
}

void Page::listing(std::string_view title, std::string_view text) {
  body_ += fmt::format("<details><summary>{}</summary><pre>{}</pre></details>\n", escaped(title),
                       escaped(text));
}

void Page::figure(const std::optional<Figure>& figure) {
  if (!figure) return;
  const auto& [file, svg] = figures_.emplace_back(fmt::format("figures/{}.svg", figure->name),
                                                  figure->canvas.svg(figure->title));
  body_ +=
      fmt::format("<figure>{}<figcaption><b>{}.</b> {}\n{}{}\">SVG</a></figcaption></figure>\n",
                  svg, escaped(figure->title), escaped(figure->caption), kFigureLink, file);
}

void Page::write(const std::filesystem::path& file) const {
  const std::filesystem::path folder = file.parent_path();
  std::vector<std::string> stale = figures_of(file);
  for (const auto& [name, svg] : figures_) {
    write_file(folder / name, svg, Durability::kNone);
    std::erase(stale, name);
  }
  write_file(file,
             fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title><style>{1}</style></head>
<body><h1>{0}</h1><nav>{2}</nav>
{3}</body></html>
)",
                         escaped(title_), kStyleSheet, contents_, body_),
             Durability::kNone);
  std::error_code ignored;
  for (const std::string& name : stale) std::filesystem::remove(folder / name, ignored);
}

}  // namespace opinfer::report
