#include "language/statement_builder.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "language/operand_resolver.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

constexpr Range any_index{std::numeric_limits<std::int16_t>::min(), std::numeric_limits<std::int16_t>::max()};

/// A use of the form that would pass, as a hint.
std::string example_of(const Form& form) {
  constexpr std::array<std::pair<Kinds, std::string_view>, 13> samples{{
      {kinds::text, "ABC"},
      {kinds::decimal, "K10"},
      {kinds::data, "D0"},
      {kinds::relay, "M0"},
      {kinds::step, "S0"},
      {kinds::timer, "T0"},
      {kinds::counter, "C0"},
      {kinds::wide_counter, "C200"},
      {kinds::fast_counter, "C235"},
      {kinds::pointer, "P0"},
      {kinds::level, "N0"},
      {kinds::input, "X0"},
      {~Kinds{0}, "Y0"},
  }};
  std::string text = form.mnemonic;
  for (const Parameter& parameter : form.parameters) {
    const auto fits = [&](const auto& sample) { return (sample.first & parameter.kinds) != 0; };
    text += fmt::format(" {}", std::find_if(samples.begin(), samples.end(), fits)->second);
  }
  return text;
}

std::string explain_count(const Form& form, std::size_t given) {
  if (form.parameters.empty())
    return fmt::format("{} takes no operand: start a comment with ;", form.mnemonic);
  return fmt::format("{} takes {} here, not {}: for example, {}", form.mnemonic,
                     counted(std::ssize(form.parameters), "operand"), given, example_of(form));
}

Location place_of(const Location& instruction, std::string_view operand) {
  return Location::of(instruction.source, instruction.line, operand);
}

/// Counters of every kind share a letter, so "use C" would not help. It gives the ranges that would do.
std::vector<std::string> counter_ranges(const Model& model, const Device& counters, Kinds accepted) {
  std::vector<std::string> names;
  Range run;
  for (int number = 0; number <= counters.areas.back().numbers.last + 1; ++number) {
    const Area* area = counters.area_of(number);
    if (area != nullptr && (kind_of(model, {&counters, area, number}) & accepted) != 0) {
      run = {run.count() > 0 ? run.first : number, number};
    } else if (run.count() > 0) {
      names.push_back(counters.name_of(std::exchange(run, {})));
    }
  }
  return names;
}

[[noreturn]] void refuse_kind(const Model& model, const Form& form, std::size_t position,
                              const Operand& operand, Kinds accepted) {
  const std::string place = form.parameters.size() > 1
                                ? fmt::format("operand {} of {}", position + 1, form.mnemonic)
                                : "the operand of " + form.mnemonic;
  const bool is_written = form.parameters[position].access != Access::read;
  const char* cause = "";
  if (is_written && (operand.kind & (kinds::input | kinds::input_group)) != 0)
    cause = ", as only the plant drives an input";
  if (is_written && (operand.kind & kinds::constant) != 0) cause = ", as a constant cannot be written";
  if ((operand.kind & kinds::any_special_relay) != 0 && (accepted & kinds::relay) != 0)
    cause = ", as it is a special relay";
  if (operand.word_bit) cause = ", as it is only one bit of a word";
  if (operand.kind == kinds::no_input) cause = ", as it has no terminal";
  if ((operand.kind & kinds::any_counter) == 0 || (accepted & kinds::any_counter) == 0)
    throw Problem("{} cannot be {}{}: use {}", operand.text, place, cause,
                  listed(kind_names(model, accepted), "or"));

  cause = operand.kind == kinds::counter        ? "16-bit"
          : operand.kind == kinds::wide_counter ? "32-bit"
                                                : "high-speed";
  std::vector<std::string> names = kind_names(model, accepted & ~kinds::any_counter);
  for (std::string& range : counter_ranges(model, *operand.address.device, accepted))
    names.push_back(std::move(range));
  const bool ends_zone = form.clears && position > 0;
  throw Problem("{} cannot be {}, as it is a {} counter: use {}{}", operand.text, place, cause,
                listed(names, "or"),
                ends_zone ? ", and clear the other counters with a second " + form.mnemonic : "");
}

/// How many operands, from the first on, are of a kind that the form takes. One that is already refused fits.
std::size_t fitting(const Form& form, const std::vector<Operand>& operands) {
  std::size_t count = 0;
  while (count < std::min(operands.size(), form.parameters.size()) &&
         (operands[count].kind == 0 || (form.parameters[count].kinds & operands[count].kind) != 0)) {
    ++count;
  }
  return count;
}

/// What could stand at `position`, after the operands before it.
Kinds accepted_at(const std::vector<const Form*>& forms, const std::vector<Operand>& operands,
                  std::size_t position) {
  Kinds accepted = 0;
  for (const Form* form : forms) {
    if (fitting(*form, operands) == position && position < form->parameters.size())
      accepted |= form->parameters[position].kinds;
  }
  return accepted;
}

void check_group(const Parameter& parameter, const Operand& operand) {
  const unsigned width = std::min(8 * size_of(parameter.type), 32U);
  if (operand.group_bits > width) {
    throw Problem("{} has {} bits, too many for a 16-bit operand: use K1 to K4, or the instruction's D form",
                  operand.text, operand.group_bits);
  }
  if (parameter.whole_group && operand.group_bits != width) {
    throw Problem("{} has {} bits, and this instruction needs all {}: use K{}", operand.text,
                  operand.group_bits, width, width / 4);
  }
}

/// A contact, a coil, or the OUT or RST of a timer or a counter.
bool is_on_a_bit(const Form& form) {
  return form.logic != nullptr ||
         (form.runs_unpowered && form.parameters.size() <= 2 && form.parameters.front().by_number);
}

void check_index(const Dialect& dialect, const Form& form, std::size_t position, const Operand& operand) {
  constexpr Kinds indexed_bits = kinds::input | kinds::output | kinds::relay | kinds::timer | kinds::counter;
  const Parameter& parameter = form.parameters[position];
  const bool is_allowed_by_dialect =
      is_on_a_bit(form) && (position > 0 ? dialect.any_index
                                         : dialect.indexed_bits && form.edge != Edge::of_bit &&
                                               (operand.kind & indexed_bits) != 0);
  if (form.refuses_index && !is_allowed_by_dialect)
    throw Problem("{} takes no index register: MOV the value to a fixed device first", form.mnemonic);
  const bool takes_any_value =
      parameter.is_checked || parameter.most == Parameter{}.most || is_allowed_by_dialect;
  const bool is_allowed =
      parameter.lists_index() || (dialect.any_index && takes_any_value && parameter.type != Type::f32);
  if ((operand.kind & kinds::constant) != 0 && (!is_allowed || parameter.is_series)) {
    throw Problem("{}: this constant of {} takes no index register", operand.text, form.mnemonic);
  }
}

void check_word_bit(const Form& form, const Parameter& parameter, const Operand& operand) {
  constexpr int most_bits = 8;
  if (form.check != nullptr || form.latches_edge || form.role == Role::master_control ||
      parameter.count < 1 || parameter.count > most_bits)
    throw Problem("{} takes no bit of a word here: use a relay", form.mnemonic);
  if (static_cast<int>(*operand.word_bit) + parameter.count > 16)
    throw Problem("{} takes {} bits in a row, which must lie in one word: start lower", form.mnemonic,
                  parameter.count);
}

void check_variable(const Form& form, const Parameter& parameter, int count, const Operand& operand) {
  const auto& [storage, room, read_only] = *operand.variable;
  if (form.check != nullptr)
    throw Problem("{} takes only plain devices, not {}", form.mnemonic, operand.text);
  if (read_only != nullptr && parameter.access != Access::read)
    throw Problem("{} cannot be written: {}", operand.text, read_only);
  if (size_of(storage) != size_of(parameter.type) || is_real(storage) != is_real(parameter.type)) {
    throw Problem("{} is of type {}, and here {} takes {}", operand.text, type_stored_as(storage).name,
                  form.mnemonic, type_stored_as(parameter.type).name);
  }
  if (static_cast<Offset>(count) * size_of(parameter.type) > room)
    throw Problem("{} needs {} values in a row here: use devices, or an array that is long enough",
                  form.mnemonic, count);
}

}  // namespace

StatementBuilder::StatementBuilder(Program& program, Diagnostics& diagnostics)
    : program_(program), model_(*program.model), instructions_(model_), diagnostics_(diagnostics) {}

std::optional<Statement> StatementBuilder::instruction(const SourcePtr& source, const ListLine& line,
                                                       const OperandHook& hook) {
  const Location location = Location::of(source, line.number, line.mnemonic);
  const std::string mnemonic = line.plain_mnemonic();
  if (const auto* forms = instructions_.find(mnemonic)) return build(*forms, location, line.operands, hook);
  diagnostics_.error(location, instructions_.explain_absence(mnemonic));
  return std::nullopt;
}

Statement StatementBuilder::label(const SourcePtr& source, const ListLine& line) {
  return build({&label_form()}, Location::of(source, line.number, line.label), {line.label});
}

Statement StatementBuilder::end(const Location& location) {
  static const Form form{.mnemonic = "END", .role = Role::end};
  return {.form = &form, .location = location};
}

template <class Action>
bool StatementBuilder::attempt(const Location& location, std::string_view word, const Action& action) {
  try {
    action();
    return true;
  } catch (const Problem& problem) {
    diagnostics_.error(word.empty() ? location : place_of(location, word), problem.what());
    return false;
  }
}

std::vector<Operand> StatementBuilder::resolve(const Form& form, const Location& location,
                                               const std::vector<std::string_view>& words,
                                               const OperandHook& hook) {
  std::vector<Operand> operands(std::min(words.size(), most_arguments));
  for (std::size_t i = 0; i < operands.size() && !form.parameters.empty(); ++i) {
    const auto hooked = hook ? hook(i) : std::nullopt;
    const bool is_text = i < form.parameters.size() && form.parameters[i].kinds == kinds::text;
    attempt(location, words[i], [&] {
      operands[i] = hooked ? *hooked : is_text ? resolve_text(words[i]) : resolve_operand(model_, words[i]);
    });
  }
  return operands;
}

bool StatementBuilder::choose_form(Statement& statement, const std::vector<const Form*>& forms,
                                   const std::vector<std::string_view>& words,
                                   const std::vector<Operand>& operands) {
  if (forms.size() == 1 || operands.empty()) return true;
  if (operands.front().kind == 0) return false;
  statement.form = std::ranges::max(forms, {}, [&](const Form* form) { return fitting(*form, operands); });
  const std::size_t misfit = fitting(*statement.form, operands);
  if (misfit == std::min(operands.size(), statement.form->parameters.size())) return true;
  return attempt(statement.location, words[misfit], [&] {
    refuse_kind(model_, *statement.form, misfit, operands[misfit], accepted_at(forms, operands, misfit));
  });
}

Statement StatementBuilder::build(const std::vector<const Form*>& forms, const Location& location,
                                  const std::vector<std::string_view>& words, const OperandHook& hook) {
  Statement statement{.form = forms.front(), .location = location};
  std::vector<Operand> operands = resolve(*forms.front(), location, words, hook);
  if (!choose_form(statement, forms, words, operands)) return statement;

  const Form& form = *statement.form;
  const std::size_t wanted = form.parameters.size();
  if (words.size() != wanted) {
    diagnostics_.error(words.size() > wanted ? place_of(location, words[wanted]) : location,
                       explain_count(form, words.size()));
    return statement;
  }
  bool is_sound = std::ranges::none_of(operands, [](const Operand& operand) { return operand.kind == 0; });
  for (std::size_t i = 0; i < wanted; ++i) {
    if (operands[i].kind == 0) continue;
    is_sound = attempt(location, words[i], [&] { bind(form, i, operands); }) && is_sound;
    if (is_sound) advise(form, form.parameters[i], operands[i], place_of(location, words[i]));
  }
  if (!is_sound || (form.check != nullptr && !attempt(location, {}, [&] { form.check(model_, operands); })))
    return statement;

  if (const char* caution = form.caution == nullptr ? nullptr : form.caution(operands))
    diagnostics_.warning(location, caution);
  statement.operands = std::move(operands);
  give_memory(statement);
  return statement;
}

void StatementBuilder::bind(const Form& form, std::size_t position, std::vector<Operand>& operands) {
  const Parameter& parameter = form.parameters[position];
  Operand& operand = operands[position];
  if (parameter.may_be_unused && operand.address.device != nullptr &&
      operand.address.offset() == model_.roles.running)
    return;
  if ((parameter.kinds & operand.kind) == 0) refuse_kind(model_, form, position, operand, parameter.kinds);
  if (operand.index) {
    check_index(model_.dialect, form, position, operand);
    operand.index->is_wide =
        model_.dialect.any_index && form.is_wide && model_.starts_pair(operand.index->source);
    operand.index->allowed = operand.index->is_wide
                                 ? Range{std::numeric_limits<int>::min(), std::numeric_limits<int>::max()}
                                 : any_index;
  }

  if ((operand.kind & kinds::constant) != 0) {
    bind_constant(form, parameter, operand);
  } else if (operand.kind == kinds::text) {
    operand.argument = constant_place(operand.value);
  } else if (operand.word_bit) {
    check_word_bit(form, parameter, operand);
    operand.argument = operand.address.offset();
  } else if (operand.address.device != nullptr || operand.variable) {
    // A count that is out of bounds is reported at its own operand.
    const Operand* counter =
        parameter.count_from < 0 ? nullptr : &operands[static_cast<std::size_t>(parameter.count_from)];
    const Parameter* limits =
        counter == nullptr ? nullptr : &form.parameters[static_cast<std::size_t>(parameter.count_from)];
    const bool usable = !parameter.is_series && counter != nullptr && counter->value >= limits->least &&
                        counter->value <= limits->most;
    const int count = usable ? static_cast<int>(counter->value) : std::max(parameter.count, 1);
    if (operand.variable) return check_variable(form, parameter, count, operand);
    bind_device(parameter, count, operand);
  } else {
    operand.argument = static_cast<Offset>(operand.value);
  }
}

void StatementBuilder::bind_constant(const Form& form, const Parameter& parameter, Operand& operand) {
  if (operand.real && parameter.type != Type::f32)
    throw Problem("{} takes a whole number here, not {}", form.mnemonic, operand.text);
  if (operand.real) operand.value = 0;
  const bool narrow = size_of(parameter.type) == 2;
  const std::int64_t span = std::int64_t{1} << (narrow ? 16 : 32);
  // A hex constant stands for its bits.
  if (operand.kind == kinds::hex && operand.value >= span / 2 && operand.value < span) operand.value -= span;

  // A count that is checked when it runs gets only a warning.
  const std::int64_t least = parameter.is_checked ? -span / 2 : std::max(parameter.least, -span / 2);
  const std::int64_t most = parameter.is_checked ? span / 2 - 1 : std::min(parameter.most, span / 2 - 1);
  if (operand.value < least || operand.value > most) {
    const bool any_word = most - least == span - 1;
    throw Problem(
        "{} is out of range: here {} takes K{} to K{}{}{}", operand.text, form.mnemonic, least, most,
        any_word && (parameter.kinds & kinds::hex) != 0 ? fmt::format(", or H0 to H{:X}", span - 1) : "",
        any_word && narrow ? "; the 32-bit forms start with D" : "");
  }

  const std::int64_t bits = parameter.type == Type::f32
                                ? std::bit_cast<std::int32_t>(static_cast<float>(
                                      operand.real.value_or(static_cast<double>(operand.value))))
                                : operand.value;
  operand.argument = constant_place(bits);
}

Offset StatementBuilder::constant_place(std::int64_t bits) {
  const auto [entry, is_new] = constants_.try_emplace(bits, nowhere);
  if (is_new) {
    entry->second = program_.memory.allocate(sizeof bits);
    program_.memory.set(entry->second, bits);
    program_.constants.push_back(entry->second);
  }
  return entry->second;
}

void StatementBuilder::bind_device(const Parameter& parameter, int count, Operand& operand) const {
  const Address named = operand.address;
  if ((operand.kind & (kinds::timer | kinds::any_counter)) != 0 &&
      (parameter.type != Type::bit || parameter.by_number)) {
    operand.address = model_.current_value(named);
  }
  const Address& address = operand.address;
  int devices = 1;
  if (operand.group_bits > 0) {
    check_group(parameter, operand);
    devices = static_cast<int>(operand.group_bits);
  } else if (!parameter.by_number) {
    if (size_of(parameter.type) < size_of(address.type())) {
      throw Problem("{} is a 32-bit counter, and this operand has 16 bits: use the instruction's D form",
                    named.name());
    }
    devices = count * static_cast<int>(size_of(parameter.type) / size_of(address.type()));
  }

  if (operand.kind == kinds::index && devices > 1) {
    if (devices > 2 || !model_.starts_pair(address)) {
      throw Problem(
          "{} cannot hold {} bits: a 32-bit value goes in Z, with its high word in the V of the same number",
          operand.text, 16 * devices);
    }
  } else {
    Address{named.device, address.area, named.number}.require_room(devices, "this operand");
  }
  operand.argument = parameter.by_number ? static_cast<Offset>(address.number) : address.offset();
  if (operand.index)
    operand.index->allowed = {address.area->numbers.first - address.number, address.room() - devices};
}

void StatementBuilder::advise(const Form& form, const Parameter& parameter, const Operand& operand,
                              const Location& location) {
  if (operand.index && !parameter.lists_index() && !model_.dialect.any_index) {
    diagnostics_.warning(location,
                         fmt::format("the manual lists no index register for this operand of {}: it works "
                                     "here, but try it on the hardware",
                                     form.mnemonic));
  }
  if (parameter.is_checked && (operand.kind & kinds::constant) != 0 && !operand.index &&
      (operand.value < parameter.least || operand.value > parameter.most)) {
    diagnostics_.warning(location, fmt::format("{} is out of range, so {} gives an operation error and does "
                                               "not run: use K{} to K{}",
                                               operand.text, form.mnemonic, parameter.least, parameter.most));
  }
  const Address& address = operand.address;
  if (address.device == nullptr || parameter.may_be_unused || address.area->use != Area::Use::special) return;
  const Special* special = model_.special(address);
  if (special == nullptr) {
    diagnostics_.warning(
        location, fmt::format("{} has no function on {}: 'hashigo models {}' lists the special devices",
                              address.name(), model_.name, model_.name));
  } else if (special->missing) {
    diagnostics_.warning(location,
                         fmt::format("{} ({}) is not emulated yet: it only holds what is written to it",
                                     address.name(), special->meaning));
  } else if (special->read_only && parameter.access != Access::read) {
    diagnostics_.warning(location, fmt::format("{} ({}) belongs to the PLC: a program should only read it",
                                               address.name(), special->meaning));
  }
}

void StatementBuilder::give_memory(Statement& statement) {
  const Form& form = *statement.form;
  if (form.state_size > 0) statement.state = program_.memory.allocate(form.state_size);
  std::size_t position = 0;
  for (const Operand& operand : statement.operands) statement.arguments.at(position++) = operand.argument;
  if (form.edge == Edge::none) return;
  statement.edge = program_.memory.allocate(1);
  if (form.latches_edge && !statement.operands.front().variable &&
      statement.operands.front().address.is_latched()) {
    program_.latched.push_back({statement.edge, 1});
    const std::string name =
        fmt::format("{}{}:{}", edge_name_prefix, form.mnemonic, statement.operands.front().text);
    const int repeat = ++edge_counts_[name];
    program_.latched_edges.emplace(repeat == 1 ? name : fmt::format("{}:{}", name, repeat), statement.edge);
  }
}

}  // namespace hashigo
