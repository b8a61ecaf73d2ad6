// opinfer._engine: the program's commands, and what Python needs to hand them their inputs.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "folders.hpp"
#include "job.hpp"
#include "opinfer/commands/command.hpp"
#include "opinfer/commands/json_output.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/version.hpp"
#include "opinfer/experiment/folder.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/stored_study.hpp"
#include "python_rule.hpp"

namespace opinfer::python {
namespace {

namespace nb = nanobind;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

std::string content_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

// A message may quote a path that is not UTF-8.
nb::str lenient_text(std::string_view text) {
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

nb::list lines_of(const Job& job, cli::Console::Line kind) {
  nb::list lines;
  for (const std::string& line : job.kept(kind)) lines.append(lenient_text(line));
  return lines;
}

// From opinfer._frames.Column.
DataColumn column_of(nb::handle given) {
  DataColumn column{.name = nb::cast<std::string>(given.attr("name")),
                    .labels = nb::cast<std::map<double, std::string>>(given.attr("labels"))};
  const nb::object values = given.attr("values");
  if (nb::isinstance<nb::list>(values)) {
    column.values = nb::cast<std::vector<std::string>>(values);
  } else {
    const auto array = nb::cast<nb::ndarray<const double, nb::ndim<1>, nb::c_contig>>(values);
    column.values = std::vector<double>(array.data(), array.data() + array.size());
  }
  return column;
}

void bind_job(nb::module_& module) {
  using enum cli::Console::Line;
  nb::class_<Job>(module, "Job")
      .def(nb::init<>())
      .def("add_table",
           [](Job& job, const std::string& name, const nb::list& columns) {
             DataTable table{.name = name};
             for (const nb::handle column : columns) table.columns.push_back(column_of(column));
             return job.add_input("table", std::move(table));
           })
      .def("add_text", [](Job& job, const std::string& name,
                          const nb::bytes& text) { return job.add_input(name, content_of(text)); })
      .def("add_rule", [](Job& job, nb::handle rule,
                          nb::handle evaluate) { job.add_rule(python_rule(rule, evaluate)); })
      .def("run", &Job::run, WithoutGil())
      .def("interrupt", &Job::interrupt)
      .def("progress", &Job::progress)
      .def("said", [](const Job& job) { return lines_of(job, kResult); })
      .def("warnings", [](const Job& job) { return lines_of(job, kWarning); })
      .def("errors", [](const Job& job) { return lines_of(job, kError); })
      .def("given", [](const Job& job) {
        nb::dict files;
        for (const auto& [name, text] : job.given()) {
          files[name.c_str()] = nb::bytes(text.data(), text.size());
        }
        return files;
      });
}

void bind_flags(nb::module_& module) {
  nb::class_<cli::Flag>(module, "Flag")
      .def_ro("name", &cli::Flag::name)
      .def_ro("value", &cli::Flag::value)
      .def_ro("help", &cli::Flag::help)
      .def_ro("repeatable", &cli::Flag::repeatable);
  module.def("flags", [](const std::string& command) {
    std::vector<cli::Flag> flags = cli::commands().at(command).flags;
    for (cli::Flag& flag : cli::shared_flags()) flags.push_back(std::move(flag));
    return flags;
  });
  module.def("suggest", &suggest);
}

void bind_files(nb::module_& module) {
  module.def("name_columns", &cli::name_columns);
  module.def("unguarded", [](const std::string& cell) {
    if (!cell.starts_with('\'')) return cell;
    std::string quoted = "\"";
    for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
    return parse_csv(quoted + '"', "a cell").at(0).at(0);
  });
  module.def("check_results", &check_results, WithoutGil());
  module.def("stored_files", &stored_files, WithoutGil());
  module.def("restore_tables", &restore_tables, WithoutGil());
  module.def("reading_of", [](const std::filesystem::path& folder) {
    const std::optional<Panel> panel = load_results(folder).panel;
    return cli::table_options_json(panel ? panel_csv_options(*panel) : TableOptions{});
  });
  module.def("group_folder",
             [](const nb::bytes& study, std::string_view group, std::string_view condition) {
               const StoredStudy stored = parse_study_json({"study.json", content_of(study)});
               return group_path(find_group(stored, group, condition)).generic_string();
             });
  module.def("publish", [](const std::filesystem::path& folder, const nb::dict& given, bool force) {
    ByName<std::string> files;
    for (const auto& [name, bytes] : given) {
      files[nb::cast<std::string>(name)] = content_of(nb::cast<nb::bytes>(bytes));
    }
    const nb::gil_scoped_release release;
    publish(folder, files, force);
  });
}

void translate_errors(const std::exception_ptr& thrown, void* input_error) try {
  std::rethrow_exception(thrown);
} catch (const InputError& error) {
  PyErr_SetObject(static_cast<PyObject*>(input_error), lenient_text(error.what()).ptr());
}

}  // namespace
}  // namespace opinfer::python

// NOLINTNEXTLINE: the macro's signature is nanobind's.
NB_MODULE(_engine, module) {
  using namespace opinfer::python;
  // A job that Ctrl-C abandoned may outlive the module.
  nanobind::set_leak_warnings(false);
  PyObject* input_error = PyErr_NewException("opinfer._engine.InputError", nullptr, nullptr);
  module.attr("InputError") = nanobind::handle(input_error);
  nanobind::register_exception_translator(translate_errors, input_error);
  module.def("version", [] { return std::string(opinfer::version()); });
  bind_job(module);
  bind_flags(module);
  bind_files(module);
}
