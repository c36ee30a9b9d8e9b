// The part of Expressions that calls functions, blocks and programs.

#include <algorithm>

#include "language/iec/library_call.hpp"
#include "language/iec/standard_functions.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {
namespace {

using Kind = DataType::Kind;

const Member* first_bit(const DataType& type, Section section) {
  const auto found = std::find_if(type.members.begin(), type.members.end(), [&](const Member& one) {
    return one.section == section && one.type->kind == Kind::boolean;
  });
  return found == type.members.end() ? nullptr : &*found;
}

bool is_given(const Member& member) {
  return member.section == Section::input || member.section == Section::in_out;
}

/// The same call without the library's name before what it calls.
Expr without_prefix(Expr call) {
  call.operands.front() = {Expr::Kind::name, call.token};
  return call;
}

/// A vendor's in-out that is only the start of a buffer. It may be left out.
bool takes_any_address(const Member& pin) { return pin.type->name == "any address"; }

/// The argument EN or ENO, unless the block has a pin of that name.
const Expr* enabler(const Expr& call, const DataType& type, std::string_view name) {
  for (const Expr& argument : std::span(call.operands).subspan(1)) {
    const bool is_named = argument.kind == (name == "EN" ? Expr::Kind::input : Expr::Kind::output);
    if (is_named && argument.token.is(name) && type.find(name) == nullptr) return &argument;
  }
  return nullptr;
}

}  // namespace

bool Expressions::is_function(std::string_view name) const {
  const Unit* unit = compiler_.symbols.unit(name);
  if (unit != nullptr) return unit->kind == Unit::Kind::function;
  return StandardFunctions::has(name) || LibraryCall::find(compiler_.model, name) != nullptr;
}

Expressions::Pins Expressions::match_pins(const Expr& expr, const DataType& type) const {
  Pins pins;
  auto next = type.members.begin();
  bool has_names = false;
  for (const Expr& argument : std::span(expr.operands).subspan(1)) {
    if (&argument == enabler(expr, type, "EN") || &argument == enabler(expr, type, "ENO")) continue;
    blame(argument.token, [&] {
      const bool is_named = argument.kind == Expr::Kind::input || argument.kind == Expr::Kind::output;
      has_names = has_names || is_named;
      const Member* pin = nullptr;
      if (is_named) {
        pin = &member_of(type, argument.token.text);
        while (pin->is_alias) --pin;
        if (argument.kind == Expr::Kind::input ? !is_given(*pin) : pin->section != Section::output) {
          throw Problem("{} is {}", pin->name,
                        is_given(*pin)                    ? "an input: give it a value with :="
                        : pin->section == Section::output ? "an output: take it with =>"
                                                          : "no input or output");
        }
      } else {
        if (has_names) throw Problem("after a named argument, this one needs a name too");
        next = std::find_if(next, type.members.end(),
                            [](const Member& one) { return is_given(one) && !one.is_alias; });
        if (next == type.members.end())
          throw Problem("{} takes only {}", type.name, counted(std::ssize(pins), "argument"));
        pin = &*next++;
      }
      if (std::any_of(pins.begin(), pins.end(), [&](const auto& one) { return one.first == pin; }))
        throw Problem("{} is given twice", pin->name);
      if (!is_named || !argument.operands.empty())
        pins.emplace_back(pin, is_named ? &argument.operands.front() : &argument);
    });
  }
  const Unit* unit = compiler_.symbols.unit_of(type);
  const bool needs_all = !has_names && unit != nullptr && unit->kind == Unit::Kind::function;
  for (const Member& member : type.members) {
    const bool is_needed =
        !member.is_alias && !takes_any_address(member) &&
        (member.section == Section::in_out || (needs_all && member.section == Section::input));
    if (is_needed &&
        std::none_of(pins.begin(), pins.end(), [&](const auto& one) { return one.first == &member; }))
      throw Problem("this call of {} must give its {} {}", type.name,
                    member.section == Section::in_out ? "in-out" : "input", member.name);
  }
  return pins;
}

/// For an in-out, the place of the variable.
Value Expressions::pin_value(const Member& pin, const Expr& argument) {
  if (pin.section != Section::in_out) {
    if (is_reference(*pin.type)) return reference_to(argument, *pin.type);
    const Value value = evaluate(argument, pin.type);
    return blame(argument.token, [&] { return values_.converted(value, *pin.type); });
  }
  const bool is_read_only = compiler_.symbols.is_read_only(*pin.type);
  Value variable = is_read_only ? evaluate(argument, pin.type) : target(argument, Access::read_write);
  if (is_read_only && pin.type->is_simple() &&
      (variable.read_only != nullptr || variable.bit >= 0 || variable.type->size < pin.type->size)) {
    // A literal needs a variable to lie in.
    const Value own = Value::at(*pin.type, emit_.permanent(pin.type->size));
    blame(argument.token, [&] { values_.assign(own, variable); });
    variable = own;
  }
  return blame(argument.token, [&] {
    if (pin.type->kind == Kind::unknown) throw AlreadyReported{};
    const bool is_longer_string = pin.type->kind == Kind::string && variable.storage == pin.type->storage &&
                                  variable.type->size >= pin.type->size;
    const bool is_any_length = takes_any_length(*pin.type) && variable.kind() == Kind::array &&
                               is_same_type(*variable.type->element, *pin.type->element);
    if (!is_same_type(*variable.type, *pin.type) && !is_longer_string && !is_any_length &&
        !takes_any_address(pin))
      throw Problem("the in-out {} takes exactly {}, not {}", pin.name, pin.type->name, variable.type->name);
    if (variable.shares_byte()) throw Problem("one bit of a word cannot be an in-out: use a BOOL variable");
    if (compiler_.symbols.is_configured(*variable.type))
      throw Problem("an instance that VAR_CONFIG names cannot be an in-out: call it by its own name");
    return values_.address_of(variable, type_stored_as(Type::u32));
  });
}

void Expressions::write_pin(const Value& owner, const Member& pin, const Value& value, const Expr* argument) {
  values_.assign(pin.section == Section::in_out
                     ? Value{value.type, owner.offset + pin.offset, Type::u32, owner.base}
                     : part_of(owner, pin),
                 value);
  if (!takes_any_length(*pin.type) || argument == nullptr) return;
  // Only its type is wanted, so what this writes is taken back.
  const std::size_t before = emit_.size();
  const DataType& array = *unreferred(*argument).type;
  emit_.take_back(before);
  const auto [count, first] = extent_of(*argument, array);
  const Member& length = *std::next(&pin);
  values_.assign(part_of(owner, length), values_.cast(count, *length.type));
  if (const Member* bound = owner.type->find(pin.name + "(first)"))
    values_.assign(part_of(owner, *bound), values_.cast(first, *bound->type));
}

void Expressions::read_outputs(const Value& owner, const Pins& pins) {
  for (const auto& entry : pins) {
    if (entry.first->section != Section::output) continue;
    const Value to = target(*entry.second);
    blame(entry.second->token, [&] { values_.assign(to, followed(part_of(owner, *entry.first))); });
  }
}

/// Every argument is worked out before any is stored, since one may call the same function.
std::optional<Value> Expressions::call_function(const Expr& expr, const Unit& unit) {
  const Value frame = compiler_.symbols.variables_of(unit);
  const Pins pins = match_pins(expr, *frame.type);
  std::vector<std::pair<const Member*, Value>> given;
  for (const auto& [pin, argument] : pins) {
    if (!is_given(*pin)) continue;
    for (auto& earlier : given)
      earlier.second = argument->has_call ? values_.copied(earlier.second) : earlier.second;
    given.emplace_back(pin, pin_value(*pin, *argument));
  }
  for (const Member& member : frame.type->members) {
    if (member.section != Section::input ||
        std::any_of(given.begin(), given.end(), [&](const auto& one) { return one.first == &member; }))
      continue;
    std::vector<std::uint8_t> bytes(member.type->size);
    initialise(member, bytes.data());
    given.emplace_back(&member, Value::at(*member.type, emit_.constant(bytes.data(), bytes.size())));
  }
  for (const auto& [pin, value] : given) {
    const auto match = std::ranges::find(pins, pin, &Pins::value_type::first);
    write_pin(frame, *pin, value, match == pins.end() ? nullptr : match->second);
  }
  compiler_.routines.call(scope_, unit, frame);
  const Member* result = frame.type->find(unit.name);
  const auto value =
      result == nullptr ? std::nullopt : std::optional(values_.copied(part_of(frame, *result)));
  read_outputs(frame, pins);
  return value;
}

/// While EN is off, an assignment leaves its target as it was; anywhere else the result is 0.
std::optional<Value> Expressions::enabled_function(const Expr& expr, const DataType* wanted,
                                                   bool needs_result) {
  const DataType& bit = type_stored_as(Type::bit);
  const Unit* unit = compiler_.symbols.unit(expr.token.text);
  const DataType& own_pins = unit == nullptr ? bit : *compiler_.symbols.variables_of(*unit).type;
  const Expr* enable = enabler(expr, own_pins, "EN");
  const Expr* enabled = enabler(expr, own_pins, "ENO");
  if (enable == nullptr && enabled == nullptr) return std::nullopt;
  Expr plain{expr.kind, expr.token, {}, expr.height, true};
  for (const Expr& operand : expr.operands) {
    if (&operand != enable && &operand != enabled) plain.operands.push_back(operand);
  }
  const Value is_enabled = enable == nullptr || enable->operands.empty()
                               ? emit_.constant(bit, true)
                               : values_.copied(pin_value({"EN", &bit}, enable->operands.front()));
  if (enabled != nullptr && !enabled->operands.empty())
    values_.assign(target(enabled->operands.front()), is_enabled);
  const Emitter::Label off = emit_.new_label();
  emit_.run(operations::contact(Join::load, true), {is_enabled.offset});
  emit_.flow(Role::branch, abandon.value_or(off));
  if (!needs_result) {
    call(plain);
    emit_.place(off);
    return is_enabled;
  }
  const Value given = function_value(plain, wanted);
  if (abandon) return given;
  const DataType& type = given.is_untyped && wanted != nullptr ? *wanted : *given.type;
  const Value result = Value::at(type, emit_.scratch(type.size));
  values_.assign(result, given);
  const Emitter::Label end = emit_.new_label();
  emit_.flow(Role::go_to, end);
  emit_.place(off);
  const std::vector<std::uint8_t> zeros(type.size);
  values_.assign(result, Value::at(type, emit_.constant(zeros.data(), zeros.size())));
  emit_.place(end);
  return result;
}

Value Expressions::function_value(const Expr& expr, const DataType* wanted) {
  const Expr& callee = expr.operands.front();
  const std::string_view name = callee.token.word();
  if (has_library_prefix(callee)) return function_value(without_prefix(expr), wanted);
  if (callee.kind == Expr::Kind::name) {
    const auto special = is_function(name) ? enabled_function(expr, wanted, true) : place_function(expr);
    if (special) return *special;
  }
  if (callee.kind != Expr::Kind::name || !is_function(name)) {
    if (callee.kind == Expr::Kind::name && !is_declared(name) && compiler_.symbols.type(name) == nullptr &&
        compiler_.symbols.unit(name) == nullptr)
      throw Problem("{}", StandardFunctions::explain_unknown(compiler_, scope_, name));
    const Value instance = evaluate(callee);
    throw Problem(
        "{}", instance.kind() == Kind::block
                  ? "a block has no value: call it in a statement of its own, then read an output such as .Q"
              : instance.kind() == Kind::array ? "an array takes its index in square brackets"
                                               : "this is a variable, and no function");
  }
  const Unit* unit = compiler_.symbols.unit(name);
  if (const Function* function = unit == nullptr ? LibraryCall::find(compiler_.model, name) : nullptr) {
    if (const auto result = LibraryCall(*this, *function).write(expr)) return *result;
    throw Problem("{} has no result: call it in a statement of its own", name);
  }
  if (unit == nullptr) return StandardFunctions(*this, expr, wanted).call();
  const auto result = call_function(expr, *unit);
  if (!result) throw Problem("{0} has no result: declare one, as in FUNCTION {0} : INT", unit->name);
  return *result;
}

/// A standard block with no outputs and nothing to remember needs no instance.
Value Expressions::instance_for(const Expr& callee) {
  const Block* block = callee.kind == Expr::Kind::name && !is_declared(callee.token.word())
                           ? compiler_.symbols.block(callee.token.text)
                           : nullptr;
  if (block != nullptr && std::all_of(block->type.members.begin(), block->type.members.end(), is_given))
    return Value::at(block->type, emit_.permanent(block->type.size));
  if (callee.kind == Expr::Kind::name && !is_declared(callee.token.word()) &&
      compiler_.symbols.type(callee.token.text) == nullptr &&
      compiler_.symbols.unit(callee.token.text) == nullptr)
    throw Problem("{}", StandardFunctions::explain_unknown(compiler_, scope_, callee.token.text));
  const Value instance = evaluate(callee);
  if (instance.kind() != Kind::block)
    throw Problem("{} cannot be called: it is no block", described(instance, emit_.memory()));
  if (instance.is_constant) throw Problem("a constant cannot be called");
  const Unit* unit = compiler_.symbols.unit_of(*instance.type);
  if (unit != nullptr && upper(unit->name).starts_with("INT_") && unit->kind == Unit::Kind::program &&
      compiler_.model.rules.tasks == 0)
    throw Problem("{} is an interrupt program, which only its event runs", unit->name);
  return instance;
}

bool Expressions::takes_power(const Expr& expr) {
  const Expr* root = &expr.operands.front();
  while (root->kind == Expr::Kind::index || root->kind == Expr::Kind::member) root = &root->operands.front();
  if (root->kind != Expr::Kind::name || !is_declared(root->token.word())) return false;
  // Only its type is wanted, so what this writes is taken back.
  const std::size_t before = emit_.size();
  const DataType& type = *evaluate(expr.operands.front()).type;
  emit_.take_back(before);
  const Member* input = first_bit(type, Section::input);
  if (input == nullptr) return false;
  const Pins pins = blame(expr.token, [&] { return match_pins(expr, type); });
  return enabler(expr, type, "EN") == nullptr &&
         std::none_of(pins.begin(), pins.end(), [&](const auto& one) { return one.first == input; });
}

std::optional<Value> Expressions::call(const Expr& expr, const Value* power) {
  return blame(expr.token, [&]() -> std::optional<Value> {
    const Expr& callee = expr.operands.front();
    if (has_library_prefix(callee)) return call(without_prefix(expr), power);
    const bool is_instance = is_declared(callee.token.word()) &&
                             (scope_.unit == nullptr || upper(scope_.unit->name) != upper(callee.token.text));
    if (callee.kind == Expr::Kind::name && !is_instance && is_function(callee.token.word())) {
      const Unit* unit = compiler_.symbols.unit(callee.token.text);
      const Function* function = LibraryCall::find(compiler_.model, callee.token.word());
      if (unit == nullptr && function != nullptr &&
          (enabled_function(expr, nullptr, false) || !LibraryCall(*this, *function).write(expr)))
        return std::nullopt;
      if (unit == nullptr)
        throw Problem("the result of {} is not used: assign it with :=", upper(callee.token.text));
      if (!enabled_function(expr, nullptr, false)) call_function(expr, *unit);
      return std::nullopt;
    }
    const Value instance = instance_for(callee);
    const DataType& type = *instance.type;
    const Pins pins = match_pins(expr, type);
    const Emitter::Label end = emit_.new_label();
    const Expr* enable = enabler(expr, type, "EN");
    const Value is_enabled =
        enable == nullptr || enable->operands.empty()
            ? emit_.constant(type_stored_as(Type::bit), true)
            : values_.copied(pin_value({"EN", &type_stored_as(Type::bit)}, enable->operands.front()));
    if (const Expr* enabled = enabler(expr, type, "ENO"); enabled != nullptr && !enabled->operands.empty())
      values_.assign(target(enabled->operands.front()), is_enabled);
    if (enable != nullptr) {
      emit_.run(operations::contact(Join::load, true), {is_enabled.offset});
      emit_.flow(Role::branch, end);
    }

    if (power != nullptr) write_pin(instance, *first_bit(type, Section::input), *power);
    for (const auto& [pin, argument] : pins) {
      if (is_given(*pin)) write_pin(instance, *pin, pin_value(*pin, *argument), argument);
    }
    if (const Block* standard = compiler_.symbols.block_of(type)) {
      emit_.run(standard->form, {instance.base, instance.offset, compiler_.variables.area.offset,
                                 compiler_.variables.area.end()});
    } else {
      compiler_.routines.call(scope_, *compiler_.symbols.unit_of(type), instance);
    }
    read_outputs(instance, pins);
    emit_.place(end);
    const Member* output = power == nullptr ? nullptr : first_bit(type, Section::output);
    return output == nullptr ? std::nullopt : std::optional(part_of(instance, *output));
  });
}

}  // namespace hashigo::iec
