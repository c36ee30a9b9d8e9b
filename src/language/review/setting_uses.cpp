#include "language/review/setting_uses.hpp"

#include <algorithm>
#include <set>

#include "instructions/pulse_trigger.hpp"
#include "instructions/reach.hpp"

namespace hashigo::review {
namespace {

bool writes_to(const Use& use, Extent setting) {
  // An index on a general register could reach anything, but is hardly meant for a setting.
  return setting.offset != nowhere && use.writes() && use.extent().overlaps(setting) &&
         (!use.is_uncertain || use.first.area->use == Area::Use::special);
}

/// What a write leaves in one of its registers; nothing if only the running program knows.
std::optional<int> word_written(const Use& use, Offset word) {
  if (use.effect == Effect::turns_off) return 0;
  const auto& operands = use.statement->operands;
  if (use.is_uncertain || use.statement->form->primitive.kind != Primitive::Kind::copy ||
      operands.size() != 2 || !is_constant(operands.front()))
    return std::nullopt;
  return static_cast<std::uint16_t>(operands.front().value >> (8 * (word - use.first.offset())));
}

class SettingUses {
 public:
  SettingUses(const Program& program, const Memory& start, const std::vector<Use>& uses)
      : program_(program), model_(*program.model), start_(start), uses_(uses) {}

  std::vector<Use> find() && {
    add_triggers();
    for (const Use& use : uses_) {
      add_stop_inputs(use);
      add_link_exchange(use);
      if (use.first.area->use != Area::Use::special || use.is_uncertain) continue;
      add_caught_inputs(use);
      add_reset_inputs(use);
    }
    return std::move(found_);
  }

 private:
  /// What the program can put in a register.
  struct Writes {
    std::set<int> values;
    bool has_unknown = false;
    /// One is made in the first scan, whatever the inputs are.
    bool is_set_at_start = false;
    /// The last contact of each rung that has one.
    std::set<const Statement*> contacts;
  };

  /// For each statement, the last before it that is no output. Outputs that share it have power together.
  std::vector<const Statement*> last_contacts() const {
    std::vector<const Statement*> contacts;
    for (const Statement& statement : program_.statements)
      contacts.push_back(is_output(statement.form->role) && !contacts.empty() ? contacts.back() : &statement);
    return contacts;
  }

  bool conducts_at_start(const Statement& contact) const {
    return contact.form->role == Role::contact && contact.starts_rung && contact.form->logic != nullptr &&
           contact.operands.size() == 1 && contact.form->logic(true, true, false) &&
           (contact.operands.front().argument == model_.roles.first_scan ||
            contact.operands.front().argument == model_.roles.running);
  }

  Writes writes_of(Offset word, const std::vector<const Statement*>& contacts) const {
    Writes writes;
    for (const Use& use : uses_) {
      if (!writes_to(use, {word, 2})) continue;
      const std::optional<int> value = word_written(use, word);
      if (value) writes.values.insert(*value);
      writes.has_unknown = writes.has_unknown || !value;
      const Statement* contact =
          contacts[static_cast<std::size_t>(use.statement - program_.statements.data())];
      writes.is_set_at_start = writes.is_set_at_start || conducts_at_start(*contact);
      writes.contacts.insert(contact);
    }
    return writes;
  }

  void add_triggers() {
    const Offset choices = model_.roles.trigger_inputs;
    if (choices == nowhere) return;
    const std::vector<const Statement*> contacts = last_contacts();
    const Writes writes = writes_of(choices, contacts);
    for (std::size_t index = 0; index < program_.statements.size(); ++index) {
      const Statement& statement = program_.statements[index];
      if (statement.form->claims == nullptr ||
          std::ranges::count(statement.form->claims(model_, statement.operands), choices,
                             &InputClaim::chosen_by) == 0)
        continue;
      const std::size_t port = std::ranges::find(statement.operands, kinds::output, &Operand::kind)->argument;
      std::set<Offset> signals;
      const auto choose = [&](int value) { signals.insert(pulses::trigger_signal(model_, value, port)); };
      std::ranges::for_each(writes.values, choose);
      for (int digit = 0; writes.has_unknown && digit < 16; ++digit) choose(digit * 0x1111);
      if (!writes.is_set_at_start && !writes.contacts.contains(contacts[index]))
        choose(start_.get<std::uint16_t>(choices));
      signals.erase(nowhere);
      for (const Offset signal : signals) add(statement, {signal, 1}, Access::read, signals.size() > 1);
    }
  }

  /// Each byte of these registers has a bit for each input that stops one of the first two pulse outputs.
  void add_stop_inputs(const Use& use) {
    for (const Offset mask : {model_.roles.stop_inputs, model_.roles.slow_stop_inputs}) {
      if (!writes_to(use, {mask, 2})) continue;
      const std::optional<int> value = word_written(use, mask);
      const auto bits = static_cast<unsigned>(value.value_or(0xFFFF));
      for (Offset input = 0; input < model_.hardware.fast_inputs.size(); ++input) {
        if ((bits >> input & 0x101U) != 0) add_input(use, static_cast<int>(input), !value);
      }
    }
  }

  /// The tasks of the computer link's master can name any register of its exchange area.
  void add_link_exchange(const Use& use) {
    constexpr Offset tasks_size = 24;
    if (has_link_ || !model_.computer_link || !writes_to(use, {model_.roles.link_tasks, tasks_size}) ||
        use.effect == Effect::turns_off)
      return;
    has_link_ = true;
    const auto& exchange = model_.computer_link->exchange;
    add(*use.statement, {exchange.start.offset(), 2 * static_cast<Offset>(exchange.numbers().count())},
        Access::read_write, true);
  }

  void add_caught_inputs(const Use& use) {
    const auto& inputs = model_.hardware.fast_inputs;
    for (std::size_t input = 0; use.access != Access::write && input < inputs.size(); ++input) {
      if (inputs[input].pulse_catch != nowhere && use.extent().contains(inputs[input].pulse_catch))
        add_input(use, static_cast<int>(input), false);
    }
  }

  /// A counter whose reset input works only while a relay is on.
  void add_reset_inputs(const Use& use) {
    for (const auto& [number, wiring] : model_.hardware.fast_counters) {
      if (use.can_turn_on() && writes_to(use, {wiring.reset_enable, 1})) add_input(use, wiring.reset, true);
    }
  }

  void add_input(const Use& cause, int input, bool is_uncertain) {
    add(*cause.statement, {model_.inputs.offset + static_cast<Offset>(input), 1}, Access::read, is_uncertain);
  }

  void add(const Statement& statement, Extent extent, Access access, bool is_uncertain) {
    std::optional<Use> use = use_at(model_, extent, access);
    if (!use) return;
    use->is_uncertain = is_uncertain;
    use->is_implied = true;
    use->statement = &statement;
    use->location = statement.location;
    found_.push_back(*use);
  }

  const Program& program_;
  const Model& model_;
  const Memory& start_;
  const std::vector<Use>& uses_;
  std::vector<Use> found_;
  bool has_link_ = false;
};

}  // namespace

std::vector<Use> uses_through_settings(const Program& program, const Memory& start,
                                       const std::vector<Use>& uses) {
  return SettingUses(program, start, uses).find();
}

}  // namespace hashigo::review
