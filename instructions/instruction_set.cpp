#include "instructions/instruction_set.hpp"

#include <algorithm>
#include <set>

#include "instructions/block.hpp"
#include "instructions/families.hpp"
#include "text/diagnostic.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

const std::vector<const Instruction*>& all_instructions() {
  static const std::vector<const Instruction*> all = [] {
    std::vector<const Instruction*> list;
    for (const Family& family : catalogue()) {
      for (const Instruction& instruction : family.instructions) list.push_back(&instruction);
    }
    return list;
  }();
  return all;
}

std::string close_hint(std::string_view word, const std::vector<std::string>& known,
                       std::string_view otherwise) {
  const std::string close = nearest(word, known);
  return close.empty() ? std::string(otherwise) : fmt::format("did you mean {}?", close);
}

void check_names(const Model& model) {
  std::vector<std::string> names;
  for (const Instruction* instruction : all_instructions()) names.push_back(instruction->name);
  for (const Mention& mention : model.instructions) {
    if (std::find(names.begin(), names.end(), mention.name) == names.end()) {
      fail_at(mention.location, fmt::format("there is no instruction called {}: {}", mention.name,
                                            close_hint(mention.name, names, "see docs/instructions.md")));
    }
  }
  std::vector<std::string> blocks;
  for (const Block& block : block_catalogue()) blocks.push_back(upper(block.type.name));
  for (const Mention& mention : model.blocks) {
    if (std::find(blocks.begin(), blocks.end(), mention.name) == blocks.end())
      fail_at(mention.location,
              fmt::format("there is no block called {}: {}", mention.name, suggest(mention.name, blocks)));
  }
  for (const Mention& mention : model.libraries) {
    if (library_named(mention.name) == nullptr)
      fail_at(mention.location, fmt::format("there is no library called {}: {}", mention.name,
                                            suggest(mention.name, library_names())));
  }
  for (const auto& [title, mention] : model.variants) {
    std::vector<std::string> variants;
    for (const Instruction* instruction : all_instructions()) {
      if (upper(instruction->title()) == title && !instruction->variant.empty()) {
        variants.push_back(instruction->variant);
      }
    }
    if (variants.empty()) fail_at(mention.location, fmt::format("{} has no variants", title));
    if (std::find(variants.begin(), variants.end(), mention.name) == variants.end()) {
      fail_at(mention.location, fmt::format("{} has no variant \"{}\": {}", title, mention.name,
                                            suggest(mention.name, variants)));
    }
  }
}

std::string_view chosen_variant(const Model& model, const Instruction& instruction) {
  const std::string title = upper(instruction.title());
  for (const auto& [name, mention] : model.variants) {
    if (name == title) return mention.name;
  }
  return "";
}

bool has_devices_for(const Model& model, const Form& form) {
  return std::all_of(form.parameters.begin(), form.parameters.end(),
                     [&](const Parameter& parameter) { return !kind_names(model, parameter.kinds).empty(); });
}

}  // namespace

const std::vector<Family>& catalogue() {
  static const std::vector<Family> all{
      families::contacts(),      families::coils(),          families::timers(),      families::counters(),
      families::flow(),          families::move(),           families::compare(),     families::arithmetic(),
      families::rotate(),        families::floating_point(), families::handy(),       families::interrupts(),
      families::fast_counters(), families::pulse_output(),   families::block_moves(), families::decoding(),
      families::tables(),        families::characters(),     families::clock(),       families::sequencers(),
      families::panels(),        families::special_units(),  families::positioning(), families::library(),
      families::modbus(),        families::channels(),
  };
  return all;
}

const Form& label_form() {
  static const Form form{.role = Role::label,
                         .parameters = {{.kinds = kinds::pointer | kinds::interrupt}},
                         .refuses_index = true};
  return form;
}

InstructionSet::InstructionSet(const Model& model) : model_(&model) {
  check_names(model);
  std::set<std::string_view> listed_names;
  for (const Mention& mention : model.instructions) listed_names.insert(mention.name);

  for (const Instruction* instruction : all_instructions()) {
    if (!listed_names.contains(instruction->name)) continue;
    if (instruction->variant != chosen_variant(model, *instruction)) continue;
    if (!has_devices_for(model, instruction->forms.front())) continue;
    instructions_.push_back(instruction);
    for (const Form& form : instruction->forms) {
      auto& spelt_alike = forms_[form.mnemonic];
      if (spelt_alike.empty()) mnemonics_.push_back(form.mnemonic);
      spelt_alike.push_back(&form);
    }
  }
}

const std::vector<const Form*>* InstructionSet::find(const std::string& mnemonic) const {
  const auto found = forms_.find(mnemonic);
  return found == forms_.end() ? nullptr : &found->second;
}

std::string InstructionSet::explain_absence(const std::string& mnemonic) const {
  const std::string listing = fmt::format("'hashigo models {}' lists those that it runs", model_->name);
  for (const Instruction* instruction : all_instructions()) {
    for (const Form& form : instruction->forms) {
      if (form.mnemonic == mnemonic)
        return fmt::format("{} has no {} instruction: {}", model_->name, mnemonic, listing);
    }
  }
  if (model_->is_missing(mnemonic)) return fmt::format("{} is not emulated yet: {}", mnemonic, listing);
  return fmt::format("{} is not an instruction of {}: {}", mnemonic, model_->name,
                     close_hint(mnemonic, mnemonics_, listing));
}

bool InstructionSet::has(const Instruction& instruction) const {
  return std::find(instructions_.begin(), instructions_.end(), &instruction) != instructions_.end();
}

}  // namespace hashigo
