#include "codebook.hpp"

namespace opinfer::io {

Codebook::Codebook(const std::vector<Source>& sources, const TableOptions& options,
                   std::vector<Warning>& warnings)
    : answers(sources, options, warnings) {
  const Layout& first = sources[0].layout;
  Names seen;
  for (const Source& source : sources) {
    if (source.layout.inputs.size() != first.inputs.size() ||
        source.layout.traits.size() != first.traits.size()) {
      refuse("{}: --input or --trait names other columns here than in {}", source.sheet.file(),
             sources[0].sheet.file());
    }
    if (source.layout.topic == kNoColumn) continue;
    for (const int row : source.sheet.rows()) {
      const std::string topic = as_name(source.sheet.word(row, source.layout.topic));
      if (!topic.empty()) seen.add(topic);
      limits::check(seen.size(), limits::kTopics, source.sheet.file(), "topics", "check --topic");
    }
  }
  for (const int topic : seen.sorted()) topics.add(seen[topic]);
  for (int k = 0; k < first.inputs.size(); ++k) {
    inputs.emplace_back(sources, &Layout::inputs, k, answers, warnings);
  }
  for (int k = 0; k < first.traits.size(); ++k) {
    traits.emplace_back(sources, &Layout::traits, k, answers, warnings);
  }
}

}  // namespace opinfer::io
