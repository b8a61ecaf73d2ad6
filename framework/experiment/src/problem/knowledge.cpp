#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "graph_inputs.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/io/csv.hpp"

namespace opinfer::detail {
namespace {

class KnowledgeBuilder {
 public:
  KnowledgeBuilder(const Configuration& configuration, Problem& problem)
      : configuration_(configuration), problem_(problem), agents_(problem.data.panel.agents) {
    knowledge.directed = configuration.directed;
    knowledge.undirected = configuration.undirected;
    for (int i = 0; i < agents_.size(); ++i) index_[agents_[i]] = i;
  }

  int agent(const std::string& name, std::string_view where) const {
    const auto found = index_.find(name);
    if (found != index_.end()) return found->second;
    throw InputError(fmt::format("{}: the data has no agent '{}'; {}", where, printable(name),
                                 suggest(name, agents_)));
  }

  void add_typed(const std::string& text, bool present) {
    const std::string where =
        fmt::format("{} edge '{}'", present ? "known" : "absent", printable(text));
    const auto rows = parse_csv(text, where);
    if (rows.size() != 1 || rows[0].size() < 2 || rows[0].size() > (present ? 3 : 2)) {
      throw InputError(fmt::format("{}: write SOURCE,TARGET{}; in YAML, a list of such lists",
                                   where, present ? " or SOURCE,TARGET,SIGN" : ""));
    }
    const std::vector<std::string>& cells = rows[0];
    EdgeStatus status = present ? EdgeStatus::kPresent : EdgeStatus::kAbsent;
    if (cells.size() == 3) status = signed_status(cells[2], where);
    add(agent(cells[0], where), agent(cells[1], where), status, where);
  }

  // Signs bind only where the file has a negative one; otherwise it may just not record them.
  void add_file(const std::filesystem::path& file, std::string_view role, EdgeStatus status) {
    if (file.empty()) return;
    const NetworkData data = read_graph_file(file, role, configuration_, problem_);
    const std::string where = file.string();
    const std::vector<Edge> edges = align_network(data.network, agents_, where).edges;
    if (status != EdgeStatus::kUnknown) warn_of_one_way_statements(edges, where);
    const bool binds_signs =
        status == EdgeStatus::kPresent &&
        std::ranges::any_of(edges, [](const Edge& edge) { return edge.sign < 0; });
    for (const Edge& edge : edges) {
      const EdgeStatus with_sign = edge.sign < 0 ? EdgeStatus::kNegative : EdgeStatus::kPositive;
      add(edge.source, edge.target, binds_signs ? with_sign : status, where);
    }
    for (const Edge& edge :
         align_network({data.network.names, data.absent}, agents_, where).edges) {
      add(edge.source, edge.target, EdgeStatus::kAbsent, where);
    }
  }

  Knowledge knowledge;

 private:
  void warn_of_one_way_statements(const std::vector<Edge>& edges, std::string_view file) {
    if (knowledge.directed || knowledge.undirected) return;
    std::set<std::pair<int, int>> pairs;
    for (const Edge& edge : edges) pairs.emplace(edge.source, edge.target);
    const auto is_one_way = [&](const Edge& edge) {
      return !pairs.contains({edge.target, edge.source});
    };
    if (std::ranges::none_of(edges, is_one_way)) return;
    problem_.data.warnings.push_back(
        {"one_way_statements",
         fmt::format("{} lists some pairs in one direction only, but what it says is taken to hold "
                     "in both. With --directed it holds as listed.",
                     file)});
  }

  static EdgeStatus signed_status(const std::string& sign, std::string_view where) {
    if (sign == "+" || sign == "1" || sign == "+1" || sign == "positive")
      return EdgeStatus::kPositive;
    if (sign == "-" || sign == "-1" || sign == "negative") return EdgeStatus::kNegative;
    throw InputError(fmt::format("{}: the sign must be + or -, or 1 or -1", where));
  }

  void add(int source, int target, EdgeStatus status, std::string_view where) {
    if (source == target) {
      throw InputError(fmt::format("{}: an edge joins two different agents", where));
    }
    const EdgeStatus before = knowledge.edge(source, target);
    const auto says_less = [](EdgeStatus weak, EdgeStatus strong) {
      return weak == strong || weak == EdgeStatus::kUnknown ||
             (weak == EdgeStatus::kPresent && is_present(strong));
    };
    if (!says_less(before, status) && !says_less(status, before)) {
      throw InputError(fmt::format(
          "{}: the edge from '{}' to '{}' contradicts what else is stated about it; remove one "
          "statement{}",
          where, printable(agents_[source]), printable(agents_[target]),
          knowledge.directed ? "" : ", or use --directed if the two directions differ"));
    }
    const EdgeStatus stronger = says_less(before, status) ? status : before;
    knowledge.edges[{source, target}] = stronger;
    if (!knowledge.directed) knowledge.edges[{target, source}] = stronger;
  }

  const Configuration& configuration_;
  Problem& problem_;
  const std::vector<std::string>& agents_;
  ByName<int> index_;
};

// Where every agent has a node, the other nodes are no misspellings, but members without opinions.
void leave_out_strangers(NetworkData& data, const std::vector<std::string>& agents,
                         const std::filesystem::path& file, bool asked) {
  const std::set<std::string_view> known(agents.begin(), agents.end());
  std::vector<std::string> strangers;
  for (const std::string& node : data.network.names) {
    if (!known.contains(node)) strangers.push_back(node);
  }
  const std::size_t matched = data.network.names.size() - strangers.size();
  if (strangers.empty() || matched == 0 || (matched < agents.size() && !asked)) return;
  remove_nodes(data, strangers);
  data.warnings.push_back(
      {"unknown_nodes",
       fmt::format("{}: left out the node '{}'{}, with no opinions in the data.", file.string(),
                   printable(strangers[0]),
                   strangers.size() > 1 ? fmt::format(" and {} more", strangers.size() - 1) : "")});
}

}  // namespace

NetworkData read_graph_file(const std::filesystem::path& file, std::string_view role,
                            const Configuration& configuration, Problem& problem) {
  NetworkData data = read_network(file, graph_options(configuration));
  problem.notes.push_back(fmt::format("{} from {}: {}", role, file.string(), describe(data)));
  remove_nodes(data, problem.data.silent_agents);
  leave_out_strangers(data, problem.data.panel.agents, file,
                      configuration.graph_files.drop_unknown_nodes);
  for (Warning warning : data.warnings) {
    warning.agents.clear();  // They are the file's nodes, not the data's agents.
    problem.data.warnings.push_back(std::move(warning));
  }
  return data;
}

Knowledge read_knowledge(const Configuration& configuration, Problem& problem) {
  if (configuration.directed && configuration.undirected) {
    throw InputError(
        "--directed ('directed') and --undirected ('undirected') contradict each other; keep one, "
        "or neither to learn how many links are mutual");
  }
  const KnownFacts& known = configuration.known;
  KnowledgeBuilder builder(configuration, problem);
  builder.add_file(known.possible_from, "Possible edges", EdgeStatus::kUnknown);
  builder.add_file(known.edges_from, "Known edges", EdgeStatus::kPresent);
  builder.add_file(known.absent_from, "Absent edges", EdgeStatus::kAbsent);
  for (const std::string& edge : known.edges) builder.add_typed(edge, true);
  for (const std::string& edge : known.absent) builder.add_typed(edge, false);

  if (known.complete &&
      (!known.possible_from.empty() || (known.edges.empty() && known.edges_from.empty()))) {
    throw InputError(
        known.possible_from.empty()
            ? "--only-known-edges ('known.complete') needs the edges; give --known-edges or --edge"
            : "--only-known-edges ('known.complete') leaves no use for --possible-edges; keep one");
  }
  if (known.complete || !known.possible_from.empty()) {
    builder.knowledge.unlisted = EdgeStatus::kAbsent;
  }
  for (const auto& [name, rule] : known.rules) {
    const std::vector<std::string>& rules = configuration.rules;
    if (!rules.empty() && std::ranges::find(rules, rule) == rules.end()) {
      throw InputError(fmt::format(
          "'{}' is known to follow '{}', which is not a candidate; add it to --rules ('rules')",
          printable(name), rule));
    }
    builder.knowledge.rules[builder.agent(name, "known rule")] = rule;
  }
  return std::move(builder.knowledge);
}

}  // namespace opinfer::detail

opinfer::GraphOptions opinfer::graph_options(const Configuration& configuration) {
  const GraphFileOptions& given = configuration.graph_files;
  GraphOptions options{.format = parse_graph_format(given.format),
                       .encoding = given.encoding,
                       .relation = given.relation};
  // A plain list of edges cannot say that it is directed, so it follows the learning.
  if (configuration.directed) options.directed = true;
  if (given.direction != "auto") options.directed = given.direction == "directed";
  for (const std::string& item : given.missing) {
    for (const std::vector<std::string>& codes : parse_csv(item, "--graph-missing")) {
      for (const std::string& code : codes) {
        const std::optional<double> number = parse_number(code);
        if (!number) {
          throw InputError(
              fmt::format("--graph-missing has '{}', but takes numbers", printable(code)));
        }
        options.missing.push_back(*number);
      }
    }
  }
  return options;
}
