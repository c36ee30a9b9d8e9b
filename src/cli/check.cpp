// hashigo check.

#include <map>
#include <optional>
#include <set>

#include "cli/one_program.hpp"
#include "cli/table.hpp"
#include "language/review/silencing.hpp"
#include "language/review/target.hpp"
#include "language/review/warnings.hpp"
#include "plant/project_uses.hpp"
#include "text/json.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

std::string as_json(const Diagnostic& diagnostic) {
  const Location place = diagnostic.location.original();
  Location end = place;
  end.start += place.length;
  return fmt::format(
      R"({{"file": {}, "{}": {}, "column": {}, "end_column": {}, "severity": "{}", "message": {}, "name": {}}})",
      json_quoted(place.source->name()), place.source->counts_steps() ? "step" : "line",
      place.source->origin(place.line), place.column(), end.column(), diagnostic.severity_name(),
      json_quoted(diagnostic.message), diagnostic.name.empty() ? "null" : json_quoted(diagnostic.name));
}

void print_json(const Diagnostics& diagnostics) {
  std::string items;
  for (const Diagnostic& diagnostic : diagnostics.sorted())
    items += (items.empty() ? "\n  " : ",\n  ") + as_json(diagnostic);
  fmt::print("[{}{}]\n", items, items.empty() ? "" : "\n");
}

void print_modules(const Station& station) {
  const Model& model = station.plc.model();
  const auto names = [](const Device* device, Range range) {
    return range.count() == 0 ? "-" : device->name_of(range);
  };
  Table rows{{"module", "inputs", "outputs", "readings", "types", "settings"}};
  for (const PlacedModule& module : station.modules.placed()) {
    const Device* settings = model.hardware.expansion.is_mapped()
                                 ? module.registers
                                 : model.hardware.expansion.analogue_settings.device;
    rows.push_back({module.spec->name, names(model.address_at(model.inputs.offset)->device, module.inputs),
                    names(model.address_at(model.outputs.offset)->device, module.outputs),
                    names(module.registers, module.readings), names(settings, module.types),
                    names(settings, module.settings)});
  }
  if (rows.size() > 1) print_table(rows, "  ");
}

/// The PLC to review; all for none.
using Chosen = std::optional<std::size_t>;

/// The same files, loaded for the model of --target.
struct Trial {
  ModelPtr model;
  Setup setup;
};

Trial try_target(Options options) {
  options.model = options.target;
  ModelPtr model = for_option("--target", [&] { return chosen_model(options); });
  return {std::move(model), load_quietly(options)};
}

review::Silencer silencer_for(Setup& setup, std::size_t station, const Options& options) {
  const Program& program = setup.plant->plc(station).program();
  review::Silencer silencer(*program.model);
  for (const std::string& rule : options.ignore) for_option("--ignore", [&] { silencer.ignore(trim(rule)); });
  silencer.read_comments(program, setup.diagnostics);
  const Json* rules = setup.plcs[station].options.find("ignore");
  if (rules == nullptr) return silencer;
  try {
    for (const Json* item : rules->items()) {
      for (const auto rule : split(item->text(), ", ")) item->blame([&] { silencer.ignore(rule); });
    }
  } catch (const FileError& error) {
    setup.diagnostics.error(error);
  }
  return silencer;
}

/// What loading for the target has said, at the same places in the files as they were first read.
std::vector<Diagnostic> news_from(const Trial& trial, const Setup& setup) {
  std::map<std::string, SourcePtr> sources;
  for (const Station& station : setup.plant->stations())
    sources.merge(review::files_of(station.plc.program()));
  std::set<std::string> known;
  for (const Diagnostic& diagnostic : setup.diagnostics.sorted()) known.insert(diagnostic.render());
  std::vector<Diagnostic> news;
  for (Diagnostic diagnostic : trial.setup.diagnostics.sorted()) {
    if (known.contains(diagnostic.render())) continue;
    if (const auto same = sources.find(diagnostic.location.source->name()); same != sources.end())
      diagnostic.location.source = same->second;
    if (diagnostic.message.find(trial.model->name) == std::string::npos)
      diagnostic.message = fmt::format("on {}, {}", trial.model->name, diagnostic.message);
    news.push_back(std::move(diagnostic));
  }
  return news;
}

review::Findings differences(const Setup& setup, std::size_t station, const std::vector<review::Use>& uses,
                             const Trial& trial, const std::vector<Diagnostic>& news) {
  const auto map_of = [&](const Model& model, const Setup& loaded) {
    return model.modbus_maps.empty()
               ? nullptr
               : &model.modbus_map(loaded.plant ? loaded.plcs[station].slave.modbus_map : "");
  };
  const Program& program = setup.plant->plc(station).program();
  // A project can change the latched ranges.
  const Model& model = trial.setup.plant ? trial.setup.plant->plc(station).model() : *trial.model;
  review::Findings findings = review::find_differences(
      program, uses, {model, map_of(*program.model, setup), map_of(model, trial.setup)});

  std::set<std::string> explained;
  for (const review::Finding& finding : findings) {
    if (finding.topic == review::Topic::target_special) explained.insert(finding.device.name());
  }
  const auto files = review::files_of(program);
  for (const Diagnostic& one : news) {
    if (one.severity == Severity::warning &&
        !explained.contains(one.message.substr(0, one.message.find(' '))) &&
        files.contains(one.location.source->name()))
      findings.push_back({review::Topic::target_warning, one.location, one.message});
  }
  return findings;
}

void add_review(Setup& setup, const std::optional<Trial>& trial, const Options& options, Chosen chosen) {
  const std::vector<Diagnostic> news = trial ? news_from(*trial, setup) : std::vector<Diagnostic>{};
  for (const Diagnostic& one : news) {
    if (one.severity == Severity::error) setup.diagnostics.error(one.location, one.message);
  }
  for (std::size_t station = 0; station < setup.plcs.size(); ++station) {
    if (chosen.value_or(station) != station) continue;
    const review::Silencer silencer = silencer_for(setup, station, options);
    const std::vector<review::Use> uses = uses_in(setup, station);
    if (trial) silencer.report(differences(setup, station, uses, *trial, news), setup.diagnostics);
    silencer.report(review::find_mistakes(setup.plant->plc(station).program(), uses), setup.diagnostics);
  }
}

void print_summary(const Setup& setup, const Options& options, Chosen chosen, std::string_view verdict) {
  for (const Station& station : setup.plant->stations()) {
    if (chosen && &station != &setup.plant->stations()[*chosen]) continue;
    const Program& program = station.plc.program();
    const auto limit = program.model->limits.steps;
    fmt::print("{}: {}{} {}, {}{}\n", listed(options.arguments, "and"),
               setup.plcs.size() == 1 ? "" : station.name + ": ", verdict, program.model->name,
               counted(program.steps, "step"), limit ? fmt::format(" of {}", *limit) : "");
    print_modules(station);
  }
}

int check_program(const Options& options, std::vector<std::string> names) {
  Setup setup = load_quietly(options);
  const Chosen chosen = setup.plant ? take_plc_name(setup, names) : std::nullopt;
  if (setup.plant) refuse_names(setup, names);
  const auto trial = options.target.empty() ? std::nullopt : std::optional(try_target(options));
  if (setup.plant) add_review(setup, trial, options, chosen);
  const int status = setup.plant && !setup.diagnostics.has_errors() ? success : failure;
  if (options.format == "json") {
    print_json(setup.diagnostics);
    return status;
  }
  fmt::print(stderr, "{}", setup.diagnostics.render());
  if (!setup.plant || (status == failure && (!trial || trial->setup.plant))) return failure;
  print_summary(setup, options, chosen, "ok for");
  if (!trial) return status;
  if (!trial->setup.plant) {
    fmt::print("{}: would not load on {}\n", listed(options.arguments, "and"), trial->model->name);
  } else if (setup.plcs.size() == 1 && setup.plant->plc().model().name == trial->model->name) {
    fmt::print(
        "The target is its own model: to compare two, name the one that it was written for with --model.\n");
  } else {
    print_summary(trial->setup, options, chosen, "would load on");
  }
  return status;
}

}  // namespace

int check(const Options& options) {
  ProgramArguments arguments = split_arguments(options.arguments, [](const std::string&) { return true; });
  Options of_files = options;
  of_files.arguments = std::move(arguments.files);
  return check_program(of_files, std::move(arguments.names));
}

}  // namespace hashigo::cli
