// hashigo instructions: the reference, written from the declarations. docs/instructions.md is its output.

#include <algorithm>

#include "cli/loading.hpp"
#include "devices/model_file.hpp"
#include "instructions/block.hpp"
#include "instructions/instruction_set.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

constexpr std::string_view introduction = R"(# Instructions

This page is the output of `hashigo instructions`, which writes it from the instructions' declarations.

- A form that starts with `D` works on 32 bits, low word first. One that ends with `P` runs only in the scan in which its rung closes.
- S is a source, D a target and n a constant; × gives how many devices in a row an operand takes.
- `K` and `H` are decimal and hex constants. `KnM` is a group of 4n bits, such as `K4M0`.
- An operand that takes bit groups also takes an index register (`D100Z0`), and so does the pointer of `CJ` and `CALL`.
- Operands are given for the first model that has the instruction. On a Leadshine, B stands wherever M does, R and W wherever D does, and there is no T, C, V or Z.
)";

struct ModelEntry {
  ModelPtr model;
  InstructionSet instructions;
};

void add_once(std::vector<std::string>& list, std::string item) {
  if (std::find(list.begin(), list.end(), item) == list.end()) list.push_back(std::move(item));
}

std::string letter_of(const Parameter& parameter) {
  if ((parameter.kinds & ~kinds::constant) == 0 || parameter.is_checked) return "n";
  return parameter.access == Access::read ? "S" : "D";
}

std::string name_of(const std::vector<Parameter>& parameters, std::size_t position) {
  std::string letter = letter_of(parameters[position]);
  const auto alike = [&](const Parameter& other) { return letter_of(other) == letter; };
  if (std::count_if(parameters.begin(), parameters.end(), alike) == 1) return letter;
  return letter +
         std::to_string(std::count_if(parameters.begin(),
                                      parameters.begin() + static_cast<std::ptrdiff_t>(position) + 1, alike));
}

std::string operands_of(const Model& model, const Instruction& instruction) {
  const std::vector<Parameter>& parameters = instruction.forms.front().parameters;
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const Parameter& parameter = parameters[i];
    Kinds accepted = 0;
    std::vector<std::string> bounds;
    for (const Form& form : instruction.forms) {
      const Parameter& one = form.parameters[i];
      accepted |= one.kinds;
      if (one.most != Parameter{}.most) add_once(bounds, fmt::format("{} to {}", one.least, one.most));
    }
    std::string line =
        fmt::format("**{}** {}", name_of(parameters, i), joined(kind_names(model, accepted), ", "));
    if (parameter.count > 1) line += fmt::format(" × {}", parameter.count);
    if (parameter.count_from >= 0)
      line += " × " + name_of(parameters, static_cast<std::size_t>(parameter.count_from));
    if (!bounds.empty()) line += " (" + joined(bounds, "; in 32 bits, ") + ")";
    lines.push_back(line);
  }
  return joined(lines, "<br>");
}

/// Nothing if none of the models has it.
std::string row_of(const Instruction& instruction, const std::vector<ModelEntry>& models) {
  std::vector<std::string> owners;
  const Model* first_owner = nullptr;
  for (const auto& [model, instructions] : models) {
    if (!instructions.has(instruction)) continue;
    owners.push_back(model->name);
    if (first_owner == nullptr) first_owner = model.get();
  }
  if (first_owner == nullptr) return "";

  std::vector<std::string> forms;
  std::vector<std::string> steps;
  for (const Form& form : instruction.forms) {
    add_once(forms, "`" + form.mnemonic + "`");
    add_once(steps, std::to_string(form.steps));
  }
  return fmt::format("| {} | {} | {}. | {} | {} |\n", joined(forms, " "),
                     operands_of(*first_owner, instruction), instruction.summary, joined(steps, ", "),
                     owners.size() == models.size() ? "all" : joined(owners, ", "));
}

std::string pins_of(const DataType& block, Section section) {
  std::vector<std::string> pins;
  for (const Member& pin : block.members) {
    if ((pin.section == Section::in_out ? Section::input : pin.section) != section) continue;
    if (pin.is_alias) {
      pins.back().insert(pins.back().rfind('`') + 1, fmt::format(" or `{}`", pin.name));
    } else {
      pins.push_back(fmt::format("`{}` {}", pin.name, pin.type->name));
    }
  }
  return joined(pins, ", ");
}

void print_blocks(const std::vector<ModelEntry>& models) {
  std::string rows;
  std::vector<const Block*> all;
  std::map<const Block*, std::vector<std::string>> owners_of;
  for (const auto& [model, instructions] : models) {
    for (const Block* block : blocks_of(*model)) {
      if (!owners_of.contains(block)) all.push_back(block);
      owners_of[block].push_back(model->name);
    }
  }
  for (const Block* one : all) {
    const Block& block = *one;
    const std::vector<std::string>& owners = owners_of[one];
    rows +=
        fmt::format("| `{}` | {} | {} | {}. | {} |\n", block.type.name, pins_of(block.type, Section::input),
                    pins_of(block.type, Section::output), block.summary, joined(owners, ", "));
  }
  if (!rows.empty())
    fmt::print(
        "\n## Function blocks\n\n| Block | Inputs | Outputs | What it does | Models "
        "|\n|---|---|---|---|---|\n{}",
        rows);
}

}  // namespace

int instructions(const Options& options) {
  std::vector<ModelEntry> models;
  const auto add = [&](const ModelPtr& model) { models.push_back({model, InstructionSet(*model)}); };
  if (!options.model.empty()) {
    add(chosen_model(options));
  } else {
    for (const BuiltInModel& entry : built_in_models()) add(load_model(entry.name));
  }

  fmt::print("{}", introduction);
  for (const Family& family : catalogue()) {
    std::string rows;
    for (const Instruction& instruction : family.instructions) rows += row_of(instruction, models);
    if (rows.empty()) continue;
    fmt::print("\n## {}\n\n| Forms | Operands | What it does | Steps | Models |\n|---|---|---|---|---|\n{}",
               family.title, rows);
  }
  print_blocks(models);
  return success;
}

}  // namespace hashigo::cli
