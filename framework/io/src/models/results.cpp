#include "opinfer/io/results.hpp"

#include "model_tables.hpp"
#include "opinfer/io/output.hpp"
#include "panel_json.hpp"
#include "text/strings.hpp"

namespace opinfer {
namespace {

// Holds new files until all are written, so that a full disk costs nothing of an earlier result.
class Staging {
 public:
  explicit Staging(const std::filesystem::path& folder) : folder_(folder) {}
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;
  ~Staging() {
    std::error_code ignored;
    for (const std::string& name : result_files()) std::filesystem::remove(draft(name), ignored);
  }

  void add(const std::string& name, std::string_view content) {
    write_file(draft(name), content, Durability::kNone);
    added_.push_back(name);
  }

  // In the order of adding.
  void publish() const {
    std::vector<std::filesystem::path> drafts;
    drafts.reserve(added_.size());
    for (const std::string& name : added_) drafts.push_back(draft(name));
    sync_files(drafts);
    try {
      for (const std::string& name : result_files()) std::filesystem::remove(folder_ / name);
      for (const std::string& name : added_) std::filesystem::rename(draft(name), folder_ / name);
    } catch (const std::filesystem::filesystem_error& error) {
      throw WriteError(fmt::format("{}: cannot be replaced: {}", error.path1().string(),
                                   error.code().message()));
    }
  }

 private:
  std::filesystem::path draft(const std::string& name) const {
    return folder_ / fmt::format(".{}.new", name);
  }

  std::filesystem::path folder_;
  std::vector<std::string> added_;
};

}  // namespace

const std::vector<std::string>& result_files() {
  static const std::vector<std::string> names = {"model.json", "agents.csv",
                                                 "edges.csv",  "network.graphml",
                                                 "panel.json", "edge_probabilities.csv",
                                                 "traces.csv"};
  return names;
}

void save_results(const std::filesystem::path& folder, const StoredModel& stored,
                  const Panel& panel) {
  const Estimate& estimate = stored.estimate;
  Staging files(folder);
  files.add("agents.csv", io::agents_csv(estimate));
  files.add("edges.csv", io::edges_csv(estimate, stored.directed));
  files.add("network.graphml", io::estimate_graphml(estimate));
  files.add("panel.json", io::panel_json(panel));
  if (estimate.edges) files.add("edge_probabilities.csv", io::edge_probabilities_csv(estimate));
  if (!estimate.traces.empty()) files.add("traces.csv", io::traces_csv(estimate));
  files.add("model.json", model_json(stored));
  files.publish();
}

Results load_results(const std::filesystem::path& path) {
  std::error_code error;
  const bool is_folder = std::filesystem::is_directory(path, error);
  const std::filesystem::path model = is_folder ? path / "model.json" : path;
  if (is_folder && !std::filesystem::exists(model, error)) {
    io::refuse("{}: holds no model.json; name a folder that `opinfer learn` wrote", path.string());
  }
  Results results{.stored = load_model(model)};

  // A model under another name may be of other data than the panel that lies beside it.
  const std::filesystem::path data = model.parent_path() / "panel.json";
  if (model.filename() != "model.json" || !std::filesystem::exists(data, error)) return results;
  Panel panel = io::parse_panel_json(read_text(data));
  if (panel.agents != results.stored.estimate.model.names) {
    io::refuse("{}: has other agents than {}; remove it, or learn the model again", data.string(),
               model.string());
  }
  if (!panel.trajectories.empty()) results.panel = std::move(panel);
  return results;
}

}  // namespace opinfer
