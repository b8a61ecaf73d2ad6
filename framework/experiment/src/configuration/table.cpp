// The one table of settings.
#include <algorithm>

#include "binding.hpp"
#include "opinfer/experiment/experiment.hpp"
#include "opinfer/io/graph.hpp"

namespace opinfer {
namespace config {
namespace {

constexpr Range kProbability = {0, 1};
constexpr Range kNotNegative = {0, kUnlimited};

template <typename Value>
std::vector<std::string> keys_of(const ByName<Value>& entries) {
  std::vector<std::string> keys;
  keys.reserve(entries.size());
  for (const auto& [key, value] : entries) keys.push_back(key);
  return keys;
}

class TableBuilder {
 public:
  void add(Field field, Setting setting) {
    setting.scope = scope;
    table.emplace_back(std::move(field), std::move(setting));
  }
  Setting& last() { return table.back().setting; }

  Setting::Scope scope = Setting::Scope::kRun;
  std::vector<Binding> table;
};

void bind_suite(Configuration& c, const Registry& registry, TableBuilder& t) {
  t.scope = Setting::Scope::kSuite;
  t.add(&c.name, {"name", "", "", "The title of the report; by default the file's name"});
  t.add(&c.description, {"description", "", "", "A sentence under that title"});
  t.add(&c.repeats,
        {"repeats", "--repeats", "N", "Instances for each point of the sweep", {1, limits::kRuns}});
  t.add(&c.only_cases, {"only_cases", "--case", "NAME", "Run only this one of the cases"});
  std::vector<std::string> names = keys_of(registry.strategies());
  t.add(&c.variants, {"variants.*",
                      "",
                      "",
                      "The strategy behind a further name, which takes "
                      "strategy_options of its own",
                      {},
                      names});
  for (const auto& [name, strategy] : c.variants) names.push_back(name);
  t.add(&c.strategies, {"strategies",
                        "--strategy",
                        "NAME",
                        "How to learn; 'opinfer list' shows the choices and the default",
                        {},
                        names});
  t.add(&c.one_at_a_time, {"one_at_a_time", "--one-at-a-time", "",
                           "Give each run all threads in turn, and record its peak memory"});
  t.add(&c.compare,
        {"compare", "--compare", "A,B",
         "Strategies that the report also shows on their own, each paired with the first"});
  t.last().type = Setting::Type::kGroup;
  t.scope = Setting::Scope::kRun;
  t.add(&c.seed, {"seed", "--seed", "N", "Seed of all randomness", kNotNegative});
}

void bind_learning(Configuration& c, const Registry& registry, TableBuilder& t) {
  t.add(&c.rules, {"rules",
                   "--rules",
                   "A,B",
                   "The rules that agents may follow; 'opinfer list' marks the default ones",
                   {},
                   keys_of(registry.rules())});
  t.add(&c.directed,
        {"directed", "--directed", "", "Take the two directions of a pair as separate edges"});
  t.add(&c.undirected, {"undirected", "--undirected", "",
                        "Take every link to be mutual; with neither flag, the default strategy "
                        "learns how many are"});
  t.add(&c.truth, {"truth", "--truth", "FILE", "A graph file or model.json to score against"});
  t.add(&c.time_budget, {"time_budget",
                         "--time-budget",
                         "SECONDS",
                         "End a run within this time, with the best model so far",
                         {0, 1e9},
                         {},
                         "none"});
  t.add(&c.held_out, {"held_out", "--no-held-out", "",
                      "Measure the forecast error on held-out data, which takes a refit"});
}

void bind_data(Configuration& c, TableBuilder& t) {
  t.add(&c.files,
        {"data.files", "DATA", "", "Tables of opinions over time; - is standard input", {}, {"-"}});
  for (const TableKey& key : table_keys()) {
    std::string flag = "--" + key.name;
    std::ranges::replace(flag, '_', '-');
    const bool is_switch = key.kind == TableKey::Kind::kFlag;
    t.add(Store([&c, &key](const std::string& text) { set_table_option(c.table, key.name, text); }),
          {.path = "data." + key.name,
           .flag = flag,
           .value_name = is_switch ? "" : key.value_name,
           .help = key.help,
           .choices = key.choices,
           .type = is_switch                           ? Setting::Type::kSwitch
                   : key.kind == TableKey::Kind::kFile ? Setting::Type::kPath
                                                       : Setting::Type::kText,
           .list = key.kind == TableKey::Kind::kList});
  }
}

void bind_study(StudyOptions& study, TableBuilder& t) {
  t.add(&study.pooling, {"study.pooling", "--no-pooling", "",
                         "Let the groups under a condition share their priors"});
  t.add(&study.same_questions,
        {"study.same_questions", "--same-questions", "",
         "All groups faced the same questions, and people were put into groups by lot; by "
         "default the trajectories' names and the first answers decide"});
}

void bind_knowledge(KnownFacts& known, const Registry& registry, TableBuilder& t) {
  t.add(&known.edges, {"known.edges", "--edge", "A,B[,SIGN]", "A influences B; SIGN is + or -"});
  t.last().type = Setting::Type::kEdge;
  t.add(&known.absent, {"known.absent", "--no-edge", "A,B", "A does not influence B"});
  t.last().type = Setting::Type::kEdge;
  t.add(&known.edges_from,
        {"known.edges_from", "--known-edges", "GRAPH", "A graph file of edges that exist"});
  t.add(&known.absent_from, {"known.absent_from", "--absent-edges", "GRAPH",
                             "A graph file of edges that do not exist"});
  t.add(&known.possible_from, {"known.possible_from", "--possible-edges", "GRAPH",
                               "A graph file of the only edges that may exist"});
  t.add(&known.complete,
        {"known.complete", "--only-known-edges", "", "There are no edges but the known ones"});
  t.add(&known.rules, {"known.rules.*",
                       "--agent-rule",
                       "AGENT=RULE",
                       "The rule that an agent follows",
                       {},
                       keys_of(registry.rules())});
}

void bind_graph_files(GraphFileOptions& files, TableBuilder& t) {
  t.add(&files.format, {"graph_files.format",
                        "--graph-format",
                        "FORMAT",
                        "The format of graph files",
                        {},
                        graph_format_names()});
  t.add(&files.direction, {"graph_files.direction",
                           "--graph-direction",
                           "KIND",
                           "Whether a link in a graph file runs one way",
                           {},
                           {"auto", "directed", "undirected"}});
  t.add(&files.encoding,
        {"graph_files.encoding", "--graph-encoding", "NAME", "The encoding of graph files"});
  t.add(&files.relation, {"graph_files.relation", "--graph-relation", "NAME",
                          "Which of a graph file's relations counts, or 'all'"});
  t.add(&files.missing, {"graph_files.missing_codes", "--graph-missing", "CODE[,CODE...]",
                         "Weights that stand for a missing or impossible tie, such as 9,10"});
  t.add(&files.drop_unknown_nodes, {"graph_files.drop_unknown_nodes", "--drop-unknown-nodes", "",
                                    "Leave out the nodes that are no agents of the data"});
}

void bind_graph(GeneratorOptions& g, TableBuilder& t) {
  t.add(&g.graph, {"generate.graph",
                   "--graph",
                   "KIND",
                   "A graph file, or a family of graphs",
                   {},
                   graph_families()});
  t.last().type = Setting::Type::kPath;
  t.add(&g.edge_probability, {"generate.edge_probability", "--edge-probability", "P",
                              "Density of positive links; auto is 1.1 log(n) / n", kProbability});
  t.add(&g.degree, {"generate.degree",
                    "--degree",
                    "D",
                    "The same as a mean degree; small_world and "
                    "scale_free take an even one, by default 4",
                    {1, limits::kAgents}});
  t.add(&g.rewiring, {"generate.rewiring", "--rewiring", "P",
                      "For small_world: the chance that a link moves", kProbability});
  t.add(&g.blocks, {"generate.blocks",
                    "--blocks",
                    "N",
                    "For block_model: the number of blocks",
                    {2, limits::kAgents}});
  t.add(&g.mixing, {"generate.mixing", "--mixing", "SHARE",
                    "For block_model: the share of links between blocks", kProbability});
  t.add(&g.one_way, {"generate.one_way", "--one-way", "P",
                     "The chance that a drawn positive link runs one way only", kProbability});
  t.add(&g.negative_probability,
        {"generate.negative_probability", "--negative-probability", "P",
         "Density of negative links among the agents whose rules take them; a graph file gets "
         "none unless this is set",
         kProbability});
}

void bind_generator(GeneratorOptions& g, TableBuilder& t) {
  t.add(&g.agents, {"generate.agents",
                    "--agents",
                    "N",
                    "The number of agents; auto is 20, or as "
                    "many as a graph file has",
                    {2, limits::kAgents}});
  t.add(&g.steps,
        {"generate.steps", "--steps", "N", "Steps in each trajectory", {1, limits::kSteps}});
  t.add(&g.trajectories, {"generate.trajectories",
                          "--trajectories",
                          "N",
                          "Trajectories, each from its own initial opinions",
                          {1, limits::kSteps}});
  bind_graph(g, t);
  t.add(&g.initial, {"generate.initial",
                     "--initial",
                     "LOW..HIGH",
                     "The range of initial opinions",
                     {-1e50, 1e50}});
  t.add(&g.process_noise, {"generate.process_noise",
                           "--process-noise",
                           "SD",
                           "Gaussian noise on every update",
                           {0, 1e50}});
  t.add(&g.observation_noise, {"generate.observation_noise",
                               "--observation-noise",
                               "SD",
                               "Gaussian noise on the record alone",
                               {0, 1e50}});
  t.add(&g.decimals, {"generate.decimals",
                      "--decimals",
                      "N",
                      "Round the record to this many "
                      "decimals",
                      {-15, 15},
                      {},
                      "none"});
  t.add(&g.missing, {"generate.missing",
                     "--missing",
                     "P",
                     "The chance that an opinion after the "
                     "first round goes unrecorded",
                     {0, 0.99}});
}

void bind_prediction(PredictOptions& p, TableBuilder& t) {
  t.scope = Setting::Scope::kProcess;
  t.add(&p.model, {"predict.model", "MODEL", "", "The folder of a learned model, or a model.json"});
  t.add(&p.group, {"predict.group", "--group", "NAME", "The group, where MODEL is a study"});
  t.add(&p.condition, {"predict.condition", "--condition", "NAME",
                       "Its condition, where it met several; by default the last"});
  t.add(&p.steps, {"predict.steps", "--steps", "N", "Steps to forecast", {0, limits::kSteps}});
  t.add(&p.from, {"predict.from",
                  "--from",
                  "FILE",
                  "Start from the last row of this table, not from the data's end",
                  {},
                  {"-"}});
  t.add(&p.trajectory, {"predict.continue", "--continue", "NAME",
                        "The trajectory to go on from; by default the last"});
  t.add(&p.held, {"predict.hold.*", "--hold", "AGENT=OPINION", "Keep an agent at an opinion"});
  t.add(&p.cut, {"predict.cut", "--cut", "A,B", "A and B no longer see each other"});
  t.last().type = Setting::Type::kEdge;
  t.add(&p.cut_one_way, {"predict.cut_one_way", "--cut-one-way", "A,B", "B no longer sees A"});
  t.last().type = Setting::Type::kEdge;
  t.add(&p.inputs,
        {"predict.future_inputs", "--future-inputs", "FILE",
         "The inputs to come: a table with the header step,INPUT,... or step,agent,INPUT,..."});
  t.add(&p.held_inputs,
        {"predict.hold_input.*", "--hold-input", "INPUT=VALUE", "Keep an input at a value"});
  t.add(&p.level,
        {"predict.level", "--level", "P", "The share of futures within a band", {0.01, 0.99}});
  t.add(&p.horizon,
        {"predict.horizon", "--horizon", "N", "Most steps to wait for the long run", {1, 1e8}});
}

void bind_process(Configuration& c, TableBuilder& t) {
  t.scope = Setting::Scope::kProcess;
  t.add(&c.out, {"out", "--out", "DIR", "The folder for the results"});
  t.add(&c.force, {"force", "--force", "", "Replace an earlier result in that folder"});
  t.add(&c.report, {"report", "--no-report", "", "Draw report.html and its figures"});
  t.add(&c.shard, {"shard", "--shard", "K/N", "Run only part K of N, counted from 1"});
  t.add(&c.plugin_dirs, {"plugin_dirs", "--plugin-dir", "DIR", "Further folders of plugins"});
  t.add(&c.threads,
        {"threads", "--threads", "N", "Most threads to use; 0 is one for each core", kNotNegative});
  t.add(&c.quiet, {"quiet", "--quiet", "", "Print no progress and no notes"});
}

}  // namespace

std::vector<Binding> bind_settings(Configuration& target, const Registry& registry) {
  TableBuilder builder;
  bind_suite(target, registry, builder);
  bind_learning(target, registry, builder);
  bind_data(target, builder);
  bind_study(target.study, builder);
  bind_generator(target.generate, builder);
  bind_dimension_settings(target.generate, builder.table);
  bind_disturbance_settings(target.generate, builder.table);
  bind_knowledge(target.known, registry, builder);
  bind_graph_files(target.graph_files, builder);
  bind_plugin_settings(target, registry, builder.table);
  bind_prediction(target.predict, builder);
  bind_process(target, builder);
  return std::move(builder.table);
}

}  // namespace config

std::vector<Setting> settings(const Registry& registry) {
  Configuration defaults;
  std::vector<Setting> described;
  for (config::Binding& binding : config::bind_settings(defaults, registry)) {
    described.push_back(std::move(binding.setting));
  }
  return described;
}

}  // namespace opinfer
