#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "files.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/io/output.hpp"
#include "record.hpp"

namespace opinfer::suite {
namespace {

using RecordJson = nlohmann::ordered_json;

constexpr int kRecordFormatVersion = 1;

[[noreturn]] void reject_record(const std::filesystem::path& file, std::string_view cause) {
  throw InputError(fmt::format("{} is damaged ({}); run the experiment again with --force",
                               file.string(), printable(cause, 200)));
}

Record record_from(const RecordJson& json) {
  Record record;
  SuiteResults& plan = record.plan;
  json.at("name").get_to(plan.name);
  json.at("description").get_to(plan.description);
  json.at("opinfer_version").get_to(plan.version);
  json.at("configuration").get_to(plan.configuration);
  for (const RecordJson& plugin : json.at("plugins")) {
    plan.plugins.push_back(
        {plugin.at("kind"), plugin.at("name"), plugin.at("file"), plugin.at("checksum")});
  }
  json.at("swept").get_to(plan.swept);
  json.at("points").get_to(plan.points);
  json.at("strategies").get_to(plan.strategies);
  json.at("rules").get_to(plan.rules);
  json.at("repeats").get_to(plan.repeats);
  if (json.contains("compare")) json["compare"].get_to(plan.groups);
  record.shard = Shard::parse(json.at("shard"));
  json.at("identity").get_to(record.identity);
  return record;
}

bool is_consistent(const SuiteResults& plan) {
  const double runs = 1.0 * plan.repeats * plan.points.size() * plan.strategies.size();
  return runs >= 1 && runs <= limits::kRuns &&
         std::ranges::all_of(plan.points,
                             [&](const auto& point) { return point.size() == plan.swept.size(); });
}

}  // namespace

void save_record(const std::filesystem::path& folder, const Record& record) {
  const SuiteResults& plan = record.plan;
  RecordJson json;
  json["format_version"] = kRecordFormatVersion;
  json["name"] = plan.name;
  json["description"] = plan.description;
  json["opinfer_version"] = plan.version;
  json["shard"] = record.shard.text();
  json["plugins"] = RecordJson::array();
  for (const PluginRecord& plugin : plan.plugins) {
    json["plugins"].push_back({{"kind", plugin.kind},
                               {"name", plugin.name},
                               {"file", plugin.file},
                               {"checksum", plugin.checksum}});
  }
  json["strategies"] = plan.strategies;
  json["rules"] = plan.rules;
  json["repeats"] = plan.repeats;
  json["compare"] = plan.groups;
  json["swept"] = plan.swept;
  json["points"] = plan.points;
  json["identity"] = record.identity;
  json["configuration"] = plan.configuration;
  write_file(folder / kRecordFile,
             json.dump(2, ' ', false, RecordJson::error_handler_t::replace) + "\n");
  write_file(folder / kResolvedFile, plan.configuration);
}

Record load_record(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / kRecordFile;
  if (!holds_suite_results(folder)) {
    throw InputError(fmt::format("{} holds no results of 'opinfer run': it has no {}",
                                 folder.string(), kRecordFile));
  }
  const auto limit_nesting = [&](int depth, RecordJson::parse_event_t, const RecordJson&) {
    limits::check(depth, limits::kNesting, file.native(), "levels of nesting");
    return true;
  };
  try {
    const RecordJson json = RecordJson::parse(read_text(file).content, limit_nesting);
    if (json.at("format_version").get<double>() > kRecordFormatVersion) {
      throw InputError(
          fmt::format("{} comes from a newer opinfer; upgrade to read it", file.string()));
    }
    Record record = record_from(json);
    if (!is_consistent(record.plan)) reject_record(file, "its counts do not agree");
    return record;
  } catch (const RecordJson::exception& error) {
    reject_record(file, error.what());
  }
}

}  // namespace opinfer::suite
