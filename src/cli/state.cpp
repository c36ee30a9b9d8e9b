// hashigo state.

#include "cli/loading.hpp"
#include "cli/table.hpp"
#include "host/state_file.hpp"
#include "text/output_file.hpp"
#include "text/outputs.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

void show(const StateFile& file) {
  Table rows;
  int count = 0;
  for (const LatchedArea& area : file.latches()) {
    count += area.count();
    for (int i = 0; i < area.count(); ++i) {
      if (!area.is_zero(i)) rows.push_back({area.name_of(i) + '=' + area.value(i).format(area.get(i))});
    }
  }
  fmt::print("{}: {}, format version {}; {} of {} are not 0\n", file.path(), file.model(),
             StateFile::format_version, rows.size(), counted(count, "value"));
  print_table(rows);
}

std::string as_csv(const StateFile& file) {
  std::string text = fmt::format("name,value\nversion,{}\nmodel,{}\n", state_csv_version, file.model());
  for (const LatchedArea& area : file.latches()) {
    // No model says what type a variable has.
    const std::string suffix = area.is_variable ? fmt::format(":{}", type_name(area.type)) : "";
    for (int i = 0; i < area.count(); ++i)
      text += fmt::format("{}{},{}\n", area.name_of(i), suffix, area.value(i).format(area.get(i)));
  }
  return text;
}

constexpr OutputKind export_kind{"an export of a state file", [](std::string_view lines) {
                                   return lines.starts_with("name,value\nversion,");
                                 }};

}  // namespace

int state(const Options& options) {
  if (!options.import_from.empty()) return import_state(options);
  const ModelPtr model = chosen_model(options);
  const StateFile file(options.state, StateFile::Use::read, model ? model->name : "");
  if (file.model().empty()) throw Problem("{} holds nothing yet", options.state);
  if (!options.export_to.empty()) {
    Outputs outputs;
    outputs.protect_state(options.state);
    for_option("--export", [&] { outputs.add(options.export_to, export_kind); });
    replace_file(options.export_to, as_csv(file));
  } else if (options.format == "csv") {
    fmt::print("{}", as_csv(file));
  } else {
    show(file);
  }
  return success;
}

}  // namespace hashigo::cli
