// hashigo convert.

#include <algorithm>
#include <filesystem>
#include <utility>

#include "cli/one_program.hpp"
#include "devices/model_file.hpp"
#include "ladder/diagram.hpp"
#include "language/files/cpus.hpp"
#include "language/files/gx_csv.hpp"
#include "language/files/parts.hpp"
#include "language/list_reader.hpp"
#include "text/csv.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

/// The model as the user or the program named it; nothing if it was left to the default.
std::string model_name(const Options& options, const OneProgram& one) {
  if (!options.model.empty()) return options.model;
  if (const Json* given = one.entry().options.find("model")) return given->text();
  const Model& model = *one.program->model;
  // PLCopen XML has a usual model of its own, which a text file lacks.
  return one.entry().named_model.empty() && model.name != default_model ? model.name
                                                                        : one.entry().named_model;
}

std::string as_csv(const Program& program, const std::string& title, const std::string& model) {
  if (!program.is_plain_list)
    throw Problem("GX Works has no CSV for declarations or Structured Text: only a plain list converts");
  const std::string own = files::cpu_of_model(*program.model);
  if (!own.empty()) return files::write_gx_csv(program, title, program.cpu.empty() ? own : program.cpu);
  // GX Works knows no such CPU, so the title carries the model back.
  return files::write_gx_csv(program, "model: " + (model.empty() ? program.model->name : model),
                             files::model_for_cpu({}).cpu);
}

/// GX Works would import the apostrophe that keeps a cell text, so its files cannot have one.
void warn_of_formulas(std::string_view table) {
  const std::string text = decode_text(table);
  // Line by line, since a long program has more cells than one table may.
  for (const std::string_view line : split(text, "\n")) {
    const std::vector<CsvRow> rows = read_csv(line, '\t');
    if (rows.empty()) continue;
    const CsvRow& row = rows.front();
    const auto formula = std::ranges::find_if(row, looks_like_formula, &CsvCell::text);
    if (formula == row.end()) continue;
    fmt::print(stderr,
               "warning: a spreadsheet would take '{}' for a formula: this file is for GX Works, so give a "
               "spreadsheet its columns as text\n",
               printable(shortened(formula->text, 60)));
    return;
  }
}

std::string error_remark(std::string message) {
  std::ranges::replace(message, '\n', ' ');
  return "error: " + printable(message);
}

/// Each stands above its statement, and those that have none at the top.
Program with_errors_as_remarks(const Draft& draft) {
  Program program = *draft.program;
  const auto add = [&](StatementIndex index, const std::string& message) {
    auto& remarks = program.remarks[index].statements;
    // It is there already if the file has been converted before.
    if (std::ranges::count(remarks, error_remark(message)) == 0) remarks.push_back(error_remark(message));
  };
  auto waiting = draft.errors;
  std::optional<StatementIndex> first;
  for (StatementIndex index = 0; index < program.statements.size(); ++index) {
    const Statement& statement = program.statements[index];
    if (statement.is_generated) continue;
    first = first.value_or(index);
    for (const std::string& message :
         std::exchange(waiting[{statement.location.source.get(), statement.location.line}], {}))
      add(index, message);
  }
  for (const std::string& message : draft.other_errors) add(first.value_or(0), message);
  for (const auto& [line, messages] : waiting) {
    for (const std::string& message : messages) add(first.value_or(0), message);
  }
  return program;
}

/// Declarations and Structured Text have no plainer form, so they stay as they are, but for their model.
std::string as_typed(const Program& program, const std::string& model, const Draft* draft) {
  const Source& first = *program.sources.front();
  const bool has_parts =
      program.sources.size() > 1 || first.is_structured_text() != has_structured_text_extension(first.name());
  bool has_model = model.empty();
  std::string text;
  const auto add_errors = [&](const std::vector<std::string>& messages) {
    for (const std::string& message : messages) text += fmt::format("// {}\n", error_remark(message));
  };
  std::size_t start = 0;
  for (const SourcePtr& source : program.sources) {
    if (has_parts) text += files::part_heading(*source);
    if (start == 0) start = text.size();
    if (draft != nullptr && &source == program.sources.data()) add_errors(draft->other_errors);
    for (LineNumber number = 1; number <= source->line_count(); ++number) {
      if (draft != nullptr) add_errors(draft->errors_at({source, number}));
      std::string line(source->line(number));
      const std::string_view named = model_named_in(read_list_line(line).comment);
      if (!named.empty() && !model.empty())
        line.replace(static_cast<std::size_t>(named.data() - line.data()), named.size(), model);
      has_model = has_model || !named.empty();
      text += line + '\n';
    }
  }
  return has_model ? text : text.insert(has_parts ? start : 0, fmt::format("// model: {}\n", model));
}

std::string converted(const Options& options, const OneProgram& one) {
  const Draft* draft = one.draft ? &*one.draft : nullptr;
  if (options.convert_to == "svg")
    return (draft != nullptr ? ladder::Diagram(*draft) : ladder::Diagram(one.program)).svg();
  const std::optional<Program> marked =
      draft != nullptr ? std::optional(with_errors_as_remarks(*draft)) : std::nullopt;
  const Program& program = marked ? *marked : *one.program;
  const std::string title = std::filesystem::path(one.entry().sources.front()->name()).stem().string();
  const std::string model = model_name(options, one);
  if (options.convert_to == "csv" || options.convert_to == "comments") {
    std::string table = options.convert_to == "csv" ? as_csv(program, title, model)
                                                    : files::write_comment_csv(program, title);
    warn_of_formulas(table);
    return table;
  }
  if (!one.entry().settings.is_empty())
    fmt::print(
        stderr,
        "note: the axes, cams, links and tasks of the project are not in this text: keep the project\n");
  return program.is_plain_list ? write_list(program, model, Comments::kept) : as_typed(program, model, draft);
}

}  // namespace

int convert(const Options& options) {
  const OneProgram one =
      load_one_program(options, split_arguments(options.arguments, [](const std::string&) { return true; }));
  if (!one.program) return failure;
  refuse_names(one.setup, one.names);
  fmt::print("{}", converted(options, one));
  return one.status();
}

}  // namespace hashigo::cli
