// hashigo state.

#include "cli/loading.hpp"
#include "cli/state_csv.hpp"
#include "cli/table.hpp"
#include "host/state_file.hpp"
#include "text/output_file.hpp"
#include "text/outputs.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

void show(const StateFile& file) {
  const Latches& latches = file.latches();
  Table rows;
  int count = 0;
  for_each_stored_value(latches, [&](const std::string& name, std::size_t area, int index) {
    ++count;
    if (!latches[area].is_zero(index)) rows.push_back({name + '=' + latches[area].text_of(index)});
  });
  const std::string unused = list_unused(latches);
  fmt::print("{}: {}, format version {}; {} of {} are not 0{}\n", file.path(), file.model(),
             StateFile::format_version, rows.size(), counted(count, "value"),
             unused.empty() ? "" : "; its last program had no place for " + unused);
  print_table(rows);
}

void clear_unused(StateFile& file) {
  Latches latches = file.latches();
  int count = 0;
  for (const LatchedArea& area : latches) count += area.is_unused ? area.count() : 0;
  std::erase_if(latches, [](const LatchedArea& area) { return area.is_unused; });
  if (count > 0) file.store(file.model(), latches);
  fmt::print("{}: removed {}\n", file.path(), counted(count, "unused value"));
}

constexpr OutputKind export_kind{"an export of a state file",
                                 [](std::string_view lines) { return lines.starts_with(state_csv_start); }};

}  // namespace

int state(const Options& options) {
  if (!options.import_from.empty()) return import_state(options);
  const ModelPtr model = chosen_model(options);
  const StateFile file(options.state, StateFile::Use::read, model ? model->name : "");
  if (file.model().empty()) throw Problem("{} holds nothing yet", options.state);
  if (options.clear_unused) {
    StateFile held(options.state, StateFile::Use::hold);
    clear_unused(held);
  } else if (!options.export_to.empty()) {
    Outputs outputs;
    outputs.protect_state(options.state);
    for_option("--export", [&] { outputs.add(options.export_to, export_kind); });
    replace_file(options.export_to, write_state_csv(file.model(), file.latches()));
  } else if (options.format == "csv") {
    fmt::print("{}", write_state_csv(file.model(), file.latches()));
  } else {
    show(file);
  }
  return success;
}

}  // namespace hashigo::cli
