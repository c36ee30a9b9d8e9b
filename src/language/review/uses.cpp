#include "language/review/uses.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "instructions/reach.hpp"
#include "language/review/setting_uses.hpp"

namespace hashigo::review {
namespace {

Effect effect_of(const Form& form, bool is_in_step) {
  if (form.clears) return Effect::turns_off;
  if (form.transfers && is_in_step) return Effect::turns_on;
  if (form.role == Role::master_control) return Effect::coil;
  if (form.role != Role::coil) return Effect::any;
  // SET and RST are the coils that leave their bit alone while they have no power.
  if (!form.logic(false, true, false)) return Effect::coil;
  return form.logic(true, true, false) ? Effect::turns_on : Effect::turns_off;
}

/// The index registers that are written by an instruction with a negative constant.
std::set<Offset> backward_indexes(const Program& program) {
  const auto is_negative = [](const Operand& one) {
    return (one.kind & kinds::constant) != 0 && one.value < 0;
  };
  std::set<Offset> registers;
  for (const Statement& statement : program.statements) {
    for (std::size_t i = 0; i < statement.operands.size(); ++i) {
      if (statement.operands[i].kind == kinds::index &&
          statement.form->parameters[i].access != Access::read &&
          std::any_of(statement.operands.begin(), statement.operands.end(), is_negative))
        registers.insert(statement.operands[i].argument);
    }
  }
  return registers;
}

class Collector {
 public:
  explicit Collector(const Program& program)
      : program_(program), model_(*program.model), backward_(backward_indexes(program)) {}

  std::vector<Use> collect(const Memory& start) && {
    for (StatementIndex index = 0; index < program_.statements.size(); ++index) {
      statement_ = &program_.statements[index];
      if (statement_->is_generated) continue;
      const Role role = statement_->form->role;
      if (role == Role::step_end || (role == Role::step && !program_.follows(index, Role::step)))
        states_.clear();
      add_statement();
    }
    for (const Reference& reference : program_.references) add_reference(reference);
    for (Use& use : uses_through_settings(program_, start, uses_)) uses_.push_back(std::move(use));
    std::stable_sort(uses_.begin(), uses_.end(),
                     [](const Use& a, const Use& b) { return a.statement < b.statement; });
    return std::move(uses_);
  }

 private:
  void add_statement() {
    const Form& form = *statement_->form;
    const auto& operands = statement_->operands;
    std::vector<Reach> runs = reaches_of(form, model_, operands);
    for (std::size_t i = 0; i < operands.size(); ++i) add_operand(i, runs);
    for (auto run = runs.begin(); run != runs.end(); ++run) {
      const auto shorter = std::find_if(runs.begin(), run, [&](const Reach& one) {
        return one.first.offset() == run->first.offset() && one.access == run->access;
      });
      if (shorter != run) {
        add_rest(*shorter, *run);
      } else if (owner_of(*run) < 0) {
        add_implied(*run);
      }
    }
    if (form.claims != nullptr) {
      for (const InputClaim& claim : form.claims(model_, operands)) {
        if (claim.chosen_by == nowhere) add_claim(claim);
      }
    }
    add_clear_signal();
    add_interrupt_input();
    // That of a draft may be no device.
    if (form.role == Role::step && !operands.empty() && operands.front().kind != 0)
      states_.push_back(operands.front().address);
    if (form.transfers) leave_states();
  }

  /// The position of the operand that a run starts at, or -1. It takes the run's length and access.
  int owner_of(const Reach& run) const {
    int owner = -1;
    int best = 0;
    for (std::size_t i = 0; i < statement_->operands.size(); ++i) {
      const Address& address = statement_->operands[i].address;
      const Parameter& parameter = statement_->form->parameters[i];
      const int fit = (parameter.count == 0 ? 1 : 0) + (parameter.access == run.access ? 2 : 0);
      if (address.area != run.first.area || address.number != run.first.number || fit <= best) continue;
      owner = static_cast<int>(i);
      best = fit;
    }
    return owner;
  }

  /// What only a mode, such as that of one byte in each register, adds to a run.
  void add_rest(const Reach& always, const Reach& at_most) {
    if (at_most.count <= always.count || always.count >= always.first.room()) return;
    Address first = always.first;
    first.number += always.count;
    add_implied({first, at_most.count - always.count, always.access}).is_uncertain = true;
  }

  /// Each is a use of its own, so that two bits of one word are told apart.
  void add_word_bits(const Operand& operand, const Parameter& parameter) {
    for (int i = 0; i < parameter.count; ++i)
      add(operand.address, 1, parameter.access, Type::bit).bit = static_cast<int>(*operand.word_bit) + i;
  }

  void add_operand(std::size_t position, const std::vector<Reach>& runs) {
    const Operand& operand = statement_->operands[position];
    const Parameter& parameter = statement_->form->parameters[position];
    if (operand.index) add(operand.index->source, 1, Access::read, Type::i16);
    const auto address = operand.variable ? model_.address_at(operand.argument) : operand.address;
    if (!address || address->device == nullptr || operand.kind == kinds::no_input ||
        (parameter.may_be_unused && operand.argument == nowhere))
      return;

    if (operand.word_bit) return add_word_bits(operand, parameter);

    const auto own = std::find_if(runs.begin(), runs.end(), [&](const Reach& run) {
      return owner_of(run) == static_cast<int>(position);
    });
    const auto holds_it = [&](const Reach& run) {
      return run.first.area == address->area && run.access == parameter.access &&
             Range{run.first.number, run.first.number + run.count - 1}.contains(address->number);
    };
    if (own == runs.end() && std::any_of(runs.begin(), runs.end(), holds_it)) return;
    const int count = own == runs.end() ? devices_in(parameter, operand, *address) : own->count;
    const Access access = own == runs.end() ? parameter.access : own->access;
    const bool is_read_by_number = parameter.by_number && parameter.access == Access::read;
    const Type type = is_read_by_number ? address->type() : parameter.type;
    if (operand.kind == kinds::index && count == 2 && model_.starts_pair(*address)) {
      add(*address, 1, parameter.access, type);
      return add_pair_of(*address, parameter.access);
    }
    Address first = *address;
    if (operand.index && backward_.contains(operand.index->source.offset()))
      first.number = first.area->numbers.first;
    Use& use = add(first, operand.index ? Reach::unknown : count, access, type);
    use.is_table =
        parameter.count == 0 && static_cast<Offset>(count) * size_of(address->type()) > size_of(type);
    if (address->device->kind != DeviceKind::current_value || !use.writes()) return;
    if (!parameter.by_number) {
      use.effect = Effect::none;
    } else if (position == 0 && statement_->operands.size() == 2 && statement_->form->runs_unpowered) {
      use.effect = Effect::coil;  // A timer or counter, and its preset.
    }
  }

  int devices_in(const Parameter& parameter, const Operand& operand, const Address& address) const {
    if (parameter.count == 0 && parameter.count_from < 0) return Reach::unknown;
    auto values = static_cast<Offset>(parameter.count);
    if (parameter.count_from >= 0) {
      const Operand& length = statement_->operands[static_cast<std::size_t>(parameter.count_from)];
      if ((length.kind & kinds::constant) == 0 || length.index) return Reach::unknown;
      values = static_cast<Offset>(std::clamp<std::int64_t>(length.value, 1, address.room()));
    }
    const Offset each = size_of(address.type());
    if (operand.group_bits > 0) return static_cast<int>(values * operand.group_bits);
    return static_cast<int>(parameter.by_number ? values
                                                : (values * size_of(parameter.type) + each - 1) / each);
  }

  /// The high word of a 32-bit index register goes by another letter.
  void add_pair_of(const Address& low, Access access) {
    for (const Device& device : model_.devices) {
      const Area* area = device.kind == DeviceKind::index ? device.area_of(low.number) : nullptr;
      if (area != nullptr && &device != low.device)
        add({&device, area, low.number}, 1, access, Type::i16).is_implied = true;
    }
  }

  Use& add_implied(const Reach& run) {
    Use& use = add(run.first, run.count, run.access, run.first.type());
    use.is_implied = true;
    return use;
  }

  void add_claim(const InputClaim& claim) {
    const Address input = *model_.address_at(model_.inputs.offset + static_cast<Offset>(claim.input));
    const auto names_it = [&](const Operand& one) {
      return one.kind == kinds::input && one.address.number == input.number;
    };
    if (std::none_of(statement_->operands.begin(), statement_->operands.end(), names_it))
      add_implied({input, 1, Access::read});
  }

  /// A register chooses the outputs that a pulse output turns on after homing, one bit for each.
  void add_clear_signal() {
    for (std::size_t i = 0; i < statement_->operands.size(); ++i) {
      const Operand& operand = statement_->operands[i];
      if (operand.kind != kinds::data || operand.variable ||
          statement_->form->parameters[i].access == Access::read)
        continue;
      const Extent written{operand.address.offset(), size_of(statement_->form->parameters[i].type)};
      for (const PulseOutputSpec& output : model_.hardware.pulse_outputs) {
        if (!written.contains(output.clear_outputs)) continue;
        Use& use = add_implied({*model_.address_at(model_.outputs.offset), 16});
        use.effect = Effect::any;
        use.is_uncertain = true;
        return;
      }
    }
  }

  void add_interrupt_input() {
    if (statement_->form->role != Role::label || statement_->operands.empty() ||
        statement_->operands.front().kind != kinds::interrupt)
      return;
    const auto pointer = InterruptPointer::from_number(model_, statement_->operands.front().value);
    if (pointer && pointer->source == InterruptPointer::Source::input) add_claim({pointer->index, ""});
  }

  void leave_states() {
    for (const Address& state : states_) {
      if (state.offset() != statement_->operands.front().argument)
        add_implied({state, 1}).effect = Effect::turns_off;
    }
  }

  Use& add(const Address& first, int count, Access access, Type type) {
    return uses_.emplace_back(
        Use{.first = whole_device(model_, first),
            .count = count <= Reach::unknown ? first.room() : std::min(count, first.room()),
            .access = access,
            .effect = access == Access::read ? Effect::none : effect_of(*statement_->form, !states_.empty()),
            .type = type,
            .is_uncertain = count <= Reach::unknown,
            .statement = statement_,
            .location = statement_->location});
  }

  void add_reference(const Reference& reference) {
    Use& use = uses_.emplace_back(*use_at(model_, reference.extent, reference.access));
    use.statement =
        &program_.statements[std::min<std::size_t>(reference.statement, program_.statements.size() - 1)];
    if (use.writes() && !use.statement->is_generated) use.effect = effect_of(*use.statement->form, false);
    use.type = reference.type;
    if (reference.bit >= 0 && use.first.type() != Type::bit)
      use.bit = 8 * static_cast<int>(reference.extent.offset - use.first.offset()) + reference.bit;
    use.is_uncertain = reference.is_uncertain;
    use.location = reference.location;
  }

  const Program& program_;
  const Model& model_;
  std::set<Offset> backward_;
  const Statement* statement_ = nullptr;
  /// Those of the step that the statement stands in.
  std::vector<Address> states_;
  std::vector<Use> uses_;
};

}  // namespace

Range Use::bits_of_image() const {
  if (bit >= 0) {
    const int number = 8 * static_cast<int>(first.offset() - first.area->offset) + bit;
    return {number, number};
  }
  const Extent own = bytes.size > 0 ? bytes : extent();
  return {8 * static_cast<int>(own.offset - first.area->offset),
          8 * static_cast<int>(own.end() - first.area->offset) - 1};
}

std::string Use::name() const {
  if (is_in_image()) {
    const Range bits = bits_of_image();
    if (bit >= 0) return first.device->name_of_bit(bits.first);
    const int size = bits.count();
    if ((size == 8 || size == 32) && bits.first % size == 0)
      return fmt::format("{}{}{}", first.device->name.substr(0, 2), size == 8 ? 'B' : 'D', bits.first / size);
  }
  if (bit < 0) return first.device->name_of(numbers());
  // As the program spells it: D0.F on an FX, and D0.15 on a Leadshine.
  const bool is_hex =
      statement != nullptr && std::any_of(statement->operands.begin(), statement->operands.end(),
                                          [](const Operand& one) { return one.word_bit.has_value(); });
  return is_hex ? fmt::format("{}.{:X}", first.name(), bit) : fmt::format("{}.{}", first.name(), bit);
}

std::vector<Use> uses_of(const Program& program, const Memory* start) {
  return Collector(program).collect(start != nullptr ? *start : program.memory);
}

std::optional<Use> use_at(const Model& model, Extent extent, Access access) {
  for (const auto& [terminals, image] :
       {std::pair{model.inputs, model.input_image}, {model.outputs, model.output_image}}) {
    if (image.terminals == 0 || !terminals.contains(extent.offset)) continue;
    const Offset number = extent.offset - terminals.offset;
    auto use = use_at(model, {image.bytes.offset + number / 8, 1}, access);
    use->bit = static_cast<int>(number % 16);
    use->type = Type::bit;
    return use;
  }
  const auto first = model.address_at(extent.offset);
  if (!first) return std::nullopt;
  const Offset each = size_of(first->type());
  const auto count = static_cast<int>((extent.end() - first->offset() + each - 1) / each);
  return Use{.first = whole_device(model, *first),
             .count = std::clamp(count, 1, first->room()),
             .access = access,
             .effect = access == Access::read ? Effect::none : Effect::any,
             .type = first->type(),
             .bytes = extent};
}

std::optional<Address> terminal_of(const Model& model, const Use& use) {
  if (!use.is_in_image() || use.bit < 0) return std::nullopt;
  const Device* terminals = model.find_device(use.first.device->name.substr(0, 2) + 'X');
  const int number = use.bits_of_image().first;
  const Area* area = terminals == nullptr ? nullptr : terminals->area_of(number);
  return area == nullptr ? std::nullopt : std::optional(Address{terminals, area, number});
}

Address whole_device(const Model& model, const Address& address) {
  const Device& part = *address.device;
  if (part.kind != DeviceKind::current_value && part.kind != DeviceKind::coil_image) return address;
  const Device* whole = model.find_device(std::string_view(part.name).substr(0, part.name.size() - 1));
  return {whole, whole->area_of(address.number), address.number};
}

}  // namespace hashigo::review
