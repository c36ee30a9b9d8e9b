#include "cli/one_program.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

constexpr std::size_t most_plcs_named = 8;

std::vector<std::string> plc_names(const Setup& setup) {
  std::vector<std::string> names;
  for (const PlcEntry& entry : setup.plcs) names.push_back(entry.options.key);
  return names;
}

/// "a/ or b/".
std::string plc_choices(const Setup& setup) {
  std::vector<std::string> names = plc_names(setup);
  for (std::string& name : names) name += '/';
  if (names.size() > most_plcs_named) {
    names.resize(most_plcs_named);
    names.back() = "another";
  }
  return listed(names, "or");
}

/// With a mistake in the project itself, a program may lack its model or its axes, and seem wrong for that.
bool are_only_programs_wrong(const Setup& setup) {
  std::set<std::string> files;
  for (const PlcEntry& entry : setup.plcs) {
    for (const SourcePtr& source : entry.sources) files.insert(source->name());
  }
  return std::ranges::all_of(setup.diagnostics.sorted(), [&](const Diagnostic& one) {
    return one.severity != Severity::error || files.contains(one.location.source->name());
  });
}

/// A draft is read on past the errors at which loading stops, so it may have found more.
void print_further_errors(const Diagnostics& printed, const Diagnostics& all) {
  std::set<std::string> known;
  for (const Diagnostic& one : printed.sorted()) known.insert(one.render());
  for (const Diagnostic& one : all.sorted()) {
    if (one.severity == Severity::error && !known.contains(one.render()))
      fmt::print(stderr, "{}\n", one.render());
  }
}

}  // namespace

ProgramArguments split_arguments(const std::vector<std::string>& arguments,
                                 const std::function<bool(const std::string&)>& is_file) {
  const auto is_project = [&](const std::string& one) { return lower(one).ends_with(".json"); };
  const bool has_project = std::ranges::any_of(arguments, is_project);
  ProgramArguments split_up;
  for (const std::string& argument : arguments) {
    std::error_code ignored;
    if (is_project(argument) ||
        (is_file(argument) && (!has_project || std::filesystem::is_regular_file(argument, ignored)))) {
      split_up.files.push_back(argument);
    } else {
      for (const std::string_view name : split(argument, ", ")) split_up.names.emplace_back(name);
    }
  }
  return split_up;
}

std::optional<std::size_t> take_plc_name(const Setup& setup, std::vector<std::string>& names) {
  const std::vector<std::string> known = plc_names(setup);
  if (known.front().empty()) return std::nullopt;
  const auto has_slash = [](const std::string& name) { return name.find('/') != std::string::npos; };
  // A PLC may be called like a device, so its bare name counts only where one must be named.
  bool takes_bare_name = known.size() > 1 && std::ranges::none_of(names, has_slash);
  std::optional<std::size_t> station;
  for (std::string& name : names) {
    if (!has_slash(name) && !takes_bare_name) continue;
    const std::string own = name.substr(0, name.find('/'));
    const auto found = std::ranges::find(known, lower(own), lower);
    if (found == known.end() && !has_slash(name)) continue;
    if (found == known.end())
      throw Problem("there is no PLC called {}: {}", own,
                    nearest(own, known).empty() ? "use " + plc_choices(setup) : suggest(own, known));
    const auto number = static_cast<std::size_t>(found - known.begin());
    if (station.value_or(number) != number)
      throw Problem("this command reads one PLC at a time: name {} or {}, but not both", known[*station],
                    own);
    station = number;
    takes_bare_name = false;
    name.erase(0, own.size() + 1);
  }
  std::erase(names, "");
  return station;
}

void refuse_names(const Setup& setup, const std::vector<std::string>& names) {
  if (!names.empty())
    throw Problem("'{}' is no file and no PLC: after a project, name only a PLC, as in {}", names.front(),
                  plc_choices(setup));
}

OneProgram load_one_program(Options options, ProgramArguments arguments) {
  options.arguments = std::move(arguments.files);
  OneProgram one{.setup = load(options), .names = std::move(arguments.names)};
  const Setup& setup = one.setup;
  if (!setup.plant && !are_only_programs_wrong(setup)) return one;
  const std::optional<std::size_t> station = take_plc_name(setup, one.names);
  if (!station && setup.plcs.size() > 1) {
    if (!setup.plant) return one;
    throw Problem("this project has several programs: name one after it, as in {}", plc_choices(setup));
  }
  one.station = station.value_or(0);
  if (setup.plant) {
    one.program = setup.plant->plc(one.station).code().program;
    return one;
  }
  one.draft = read_draft(one.entry().sources, one.entry().given_model, one.entry().settings);
  if (!one.draft) return one;
  one.program = one.draft->program;
  print_further_errors(setup.diagnostics, one.draft->diagnostics);
  return one;
}

}  // namespace hashigo::cli
