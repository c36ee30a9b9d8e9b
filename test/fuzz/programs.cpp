// The readers of programs. What loads is also reviewed, drawn, converted and run.

#include <algorithm>
#include <array>
#include <random>

#include "devices/model_file.hpp"
#include "fuzz/target.hpp"
#include "ladder/diagram.hpp"
#include "language/files/gx_csv.hpp"
#include "language/files/listing.hpp"
#include "language/review/silencing.hpp"
#include "language/review/target.hpp"
#include "language/review/warnings.hpp"
#include "support/runner.hpp"
#include "text/spelling.hpp"

namespace hashigo::fuzz {
namespace {

const ModelPtr& model_called(std::string_view name) {
  return *std::ranges::find(all_models(), name, [](const ModelPtr& model) { return model->name; });
}

void review_all(const Program& program) {
  Diagnostics diagnostics;
  review::Silencer silencer(*program.model);
  silencer.read_comments(program, diagnostics);
  const std::vector<review::Use> uses = review::uses_of(program);
  silencer.report(review::find_mistakes(program, uses), diagnostics);
  const Model& other = *all_models()[program.statements.size() % all_models().size()];
  silencer.report(
      review::find_differences(program, uses, {other, &program.model->modbus_map(""), &other.modbus_map("")}),
      diagnostics);
  static_cast<void>(diagnostics.render());
}

void require_conversions_load(const Program& program) {
  const std::string list = write_list(program, "");
  const LoadResult again = load_program({std::make_shared<const Source>("list.il", list)}, program.model);
  require(again.program && write_list(*again.program, "") == list, "a converted list loads as the same list");
  is_accepted([&] { files::write_gx_csv(program, "MAIN", "FX3U"); });
}

/// The first inputs and data registers, with the values at which instructions go wrong. `dice` picks them.
std::vector<std::string> stimuli(const Model& model, std::minstd_rand& dice) {
  constexpr std::array edges{0, 0, 1, 2, 8, 16, 100, -1, 0x7FFF, -0x8000, 0x7F80, 0x7FC0};
  std::vector<std::string> assignments;
  for (Offset i = 0; i < std::min<Offset>(model.inputs.size, 8); ++i)
    assignments.push_back(fmt::format("{}={}", model.name_at(model.inputs.offset + i), dice() % 2));
  for (int i = 0; i < 24 && model.has_device("D23"); ++i)
    assignments.push_back(fmt::format("D{}={}", i, edges[dice() % edges.size()]));
  return assignments;
}

void require_same_in_both_modes(const ProgramPtr& program) {
  test::Runner plain(program, {.has_hooks = true, .engine = Engine::interpreter}, false);
  test::Runner quick(program, {}, true);
  std::minstd_rand dice(static_cast<unsigned>(program->sources.front()->text().size()));
  for (int round = 0; round < 4; ++round) {
    const std::vector<std::string> assignments = stimuli(*program->model, dice);
    for (test::Runner* runner : {&plain, &quick}) {
      for (const std::string& assignment : assignments) runner->plant.set(assignment);
      runner->run_for(3 * default_scan_time);
    }
  }
  const std::string difference = test::first_difference(plain.plant.plc(), quick.plant.plc());
  require(difference.empty(), "results do not depend on the engine or on skipping, but for " + difference);
  static_cast<void>(quick.plant.take_complaints(0));
}

void try_draft(const SourcePtr& source, const ModelPtr& model) {
  const std::optional<Draft> draft = read_draft({source}, model);
  if (!draft) return;
  require(draft->diagnostics.has_errors(), "a draft has the errors of its program");
  static_cast<void>(review::uses_of(*draft->program));
  static_cast<void>(ladder::Diagram(*draft).svg());
  if (draft->program->is_plain_list) static_cast<void>(files::write_gx_csv(*draft->program, "MAIN", "FX3U"));
}

void try_program(const SourcePtr& source, const ModelPtr& model) {
  const LoadResult loaded = load_program({source}, model);
  static_cast<void>(loaded.diagnostics.render());
  require(loaded.program || loaded.diagnostics.has_errors(), "a refusal says why");
  if (!loaded.program) return try_draft(source, model);
  review_all(*loaded.program);
  static_cast<void>(ladder::Diagram(loaded.program).svg());
  if (loaded.program->is_plain_list) require_conversions_load(*loaded.program);
  require_same_in_both_modes(loaded.program);
}

/// The first byte of the input picks the model.
auto text_called(const char* name) {
  return [name](std::string_view input) {
    const ModelPtr& model = pick(all_models(), input);
    try_program(text_source(name, input, ""), model);
  };
}

/// The input is the whole of a file, which may or may not be text.
auto file_called(const char* name, const char* model) {
  return [=](std::string_view input) {
    try_program(files::read_program_file(scratch().write(name, input)), model_called(model));
  };
}

std::string for_model(std::string_view name, std::string_view text) {
  const auto place = std::ranges::find(all_models(), name, [](const ModelPtr& model) { return model->name; });
  return picking(static_cast<std::size_t>(place - all_models().begin()), text);
}

/// Those that stand in the scenarios, and the files of that ending.
Seeds programs_in(std::string_view language, std::string_view usual_model) {
  Seeds seeds;
  for (const Test& one : all_scenario_tests()) {
    const Settings& settings = one.settings;
    const std::string text = inline_program_of(one);
    if (text.empty() || (settings.language ? settings.language->rest : "il") != language) continue;
    seeds.push_back(for_model(settings.model ? settings.model->rest : default_model, text));
  }
  for (const char* folder : {"examples", "test/files/typed"}) {
    for (const std::string& path : files_in(folder, language))
      seeds.push_back(for_model(usual_model, read_bytes(path)));
  }
  return seeds;
}

Seeds list_seeds() {
  Seeds seeds = programs_in("il", default_model);
  for (const std::string& path : files_in("test/files/typed", ".txt"))
    seeds.push_back(for_model(default_model, read_bytes(path)));
  return seeds;
}

Seeds contents_of(std::string_view folder, std::string_view ending) {
  Seeds seeds;
  for (const std::string& path : files_in(folder, ending)) seeds.push_back(read_bytes(path));
  return seeds;
}

Seeds gx_csv_seeds() {
  Seeds seeds = contents_of("test/files/typed", ".csv");
  const LoadResult example = load_program({read_source(files_in("examples/pick-and-place", ".il").front())});
  seeds.push_back(files::write_gx_csv(*example.program, "MAIN", "FX3U"));
  seeds.push_back(files::write_comment_csv(*example.program, "COMMENT"));
  return seeds;
}

}  // namespace

std::vector<Target> program_targets() {
  return {
      {"list", text_called("program.il"), list_seeds},
      {"structured_text", text_called("program.st"), [] { return programs_in("st", "leadshine-sc2"); }},
      {"plcopen_xml", file_called("project.xml", "xinje-xs"), [] { return contents_of("examples", ".xml"); }},
      {"gx_csv", file_called("MAIN.csv", "mitsubishi-fx3u"), gx_csv_seeds},
      {"gx_works", file_called("project.gxw", "mitsubishi-fx3u")},
      {"gx_developer", file_called("MAIN.wpg", "mitsubishi-fx3u")},
  };
}

}  // namespace hashigo::fuzz
