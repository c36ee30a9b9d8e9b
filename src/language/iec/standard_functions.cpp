#include "language/iec/standard_functions.hpp"

#include <algorithm>

#include "text/spelling.hpp"

namespace hashigo::iec {
namespace {

using Kind = DataType::Kind;
using operations::Op;
using operations::TextOp;

}  // namespace

std::span<const StandardFunctions::Entry> StandardFunctions::entries() {
  using Self = StandardFunctions;
  constexpr std::string_view two = "IN1 IN2";
  constexpr std::string_view many = "IN1 IN2 ...";
  static const std::vector<Entry> all = [&] {
    std::vector<Entry> list{
        {"ADD", many, &Self::chain, Op::add},
        {"MUL", many, &Self::chain, Op::multiply},
        {"SUB", two, &Self::chain, Op::subtract},
        {"DIV", two, &Self::chain, Op::divide},
        {"MOD", two, &Self::chain, Op::modulo},
        {"AND", many, &Self::chain, Op::bit_and},
        {"OR", many, &Self::chain, Op::bit_or},
        {"XOR", many, &Self::chain, Op::bit_xor},
        {"GT", many, &Self::comparison, Op::greater},
        {"GE", many, &Self::comparison, Op::greater_or_equal},
        {"LT", many, &Self::comparison, Op::less},
        {"LE", many, &Self::comparison, Op::less_or_equal},
        {"EQ", many, &Self::comparison, Op::equal},
        {"NE", two, &Self::comparison, Op::unequal},
        {"MIN", many, &Self::extreme, Op::minimum},
        {"MAX", many, &Self::extreme, Op::maximum},
        {"LIMIT", "MN IN MX", &Self::limit},
        {"SEL", "G IN0 IN1", &Self::select},
        {"MUX", "K IN0 IN1 ...", &Self::multiplex},
        {"MOVE", "IN", &Self::move},
        {"ABS", "IN", &Self::absolute},
        {"EXPT", two, &Self::power},
        {"TRUNC", "IN", &Self::truncate},
        {"TRUNC_INT", "IN", &Self::truncate},
        {"SHL", "IN N", &Self::shift, Op::shift_left},
        {"SHR", "IN N", &Self::shift, Op::shift_right},
        {"ROL", "IN N", &Self::shift, Op::rotate_left},
        {"ROR", "IN N", &Self::shift, Op::rotate_right},
        {"LEN", "IN", &Self::text, {}, TextOp::length},
        {"FIND", two, &Self::text, {}, TextOp::find},
        {"CONCAT", many, &Self::text, {}, TextOp::concat},
        {"LEFT", "IN L", &Self::text, {}, TextOp::left},
        {"RIGHT", "IN L", &Self::text, {}, TextOp::right},
        {"MID", "IN L P", &Self::text, {}, TextOp::middle},
        {"DELETE", "IN L P", &Self::text, {}, TextOp::remove},
        {"INSERT", "IN1 IN2 P", &Self::text, {}, TextOp::insert},
        {"REPLACE", "IN1 IN2 L P", &Self::text, {}, TextOp::replace},
        {"CONCAT_DATE_TOD", two, &Self::join_date},
        {"TIME", "", &Self::clock},
        {"ADR", "IN", &Self::address},
        {"SIZEOF", "IN", &Self::size},
    };
    for (const char* name : {"SQRT", "LN", "LOG", "EXP", "SIN", "COS", "TAN", "ASIN", "ACOS", "ATAN"})
      list.push_back({name, "IN", &Self::real});
    for (const char* name : {"ADD_TIME", "ADD_TOD_TIME", "ADD_DT_TIME"})
      list.push_back({name, two, &Self::chain, Op::add});
    for (const char* name :
         {"SUB_TIME", "SUB_DATE_DATE", "SUB_TOD_TIME", "SUB_TOD_TOD", "SUB_DT_TIME", "SUB_DT_DT"})
      list.push_back({name, two, &Self::chain, Op::subtract});
    for (const char* name : {"MUL_TIME", "MULTIME"}) list.push_back({name, two, &Self::chain, Op::multiply});
    for (const char* name : {"DIV_TIME", "DIVTIME"}) list.push_back({name, two, &Self::chain, Op::divide});
    return list;
  }();
  return all;
}

const StandardFunctions::Entry* StandardFunctions::find(const std::string& name) {
  static const Entry conversion{"", "IN", &StandardFunctions::convert};
  for (const Entry& entry : entries()) {
    // WLEN and the like are the same functions.
    if (entry.name == name || (entry.write == &StandardFunctions::text && name.starts_with('W') &&
                               entry.name == std::string_view(name).substr(1)))
      return &entry;
  }
  return is_conversion(name) ? &conversion : nullptr;
}

bool StandardFunctions::has(std::string_view name) { return find(upper(name)) != nullptr; }

std::string StandardFunctions::explain_unknown(Compiler& compiler, const Scope& scope,
                                               std::string_view name) {
  if (compiler.model.is_missing(upper(name))) return fmt::format("{} is not emulated yet", name);
  const std::string close = nearest(name, compiler.budget.candidates([&] {
    std::vector<std::string> known = compiler.symbols.known_names(scope);
    for (const Entry& entry : entries()) known.emplace_back(entry.name);
    for (const Block* block : blocks_of(compiler.model)) known.push_back(block->type.name);
    for (const Function* function : functions_of(compiler.model)) known.push_back(function->block.type.name);
    return known;
  }));
  return fmt::format(
      "there is no function or instance called {}: {}", name,
      close.empty() ? "declare it, or see docs/structured-text.md" : "did you mean " + close + '?');
}

StandardFunctions::StandardFunctions(Expressions& expressions, const Expr& expr, const DataType* wanted)
    : expressions_(expressions),
      emit_(expressions.emit_),
      values_(expressions.values_),
      expr_(expr),
      wanted_(wanted),
      name_(upper(expr.token.text)),
      entry_(find(name_)) {}

Value StandardFunctions::call() {
  given_ = ordered_arguments(*emit_.program().model, expr_, entry_->inputs);
  Value result = (this->*entry_->write)();
  result.read_only = no_variable;
  return result;
}

std::vector<Value> StandardFunctions::arguments(const DataType* wanted, std::size_t first) {
  std::vector<Value> values;
  const std::size_t exposed = count_before_last_call(given_);
  for (std::size_t i = first; i < given_.size(); ++i) {
    const Value value = expressions_.evaluate(*given_[i], wanted);
    values.push_back(i < exposed ? values_.copied(value) : value);
  }
  return values;
}

Value StandardFunctions::whole_argument(std::size_t position, std::string_view what) {
  const Value value = expressions_.evaluate(*given_[position]);
  return expressions_.blame(given_[position]->token, [&] { return values_.count(value, what); });
}

/// What plain numbers become if all the values are such. Where results may be narrowed, small ones stay
/// small.
const DataType* StandardFunctions::type_for_numbers(const std::vector<Value>& values) const {
  const bool are_small = values_.rules().narrows_results && std::ranges::none_of(values, &Value::is_bits);
  return wanted_ == nullptr && are_small ? &elementary("INT") : wanted_;
}

Value StandardFunctions::chain() {
  std::vector<Value> values = arguments(nullptr);
  const bool is_logic =
      entry_->op >= Op::bit_and && entry_->op <= Op::bit_xor && values.front().kind() == Kind::boolean;
  if (is_logic) values_.unify(values, nullptr);
  Value result = values.front();
  for (const Value& next : std::span(values).subspan(1)) {
    result = is_logic ? expressions_.operate(entry_->op, *result.type, result, next)
                      : expressions_.arithmetic(entry_->op, result, next, wanted_);
  }
  return result;
}

/// Each with the next.
Value StandardFunctions::comparison() {
  const std::vector<Value> values = arguments(nullptr);
  Value result = expressions_.compare(entry_->op, values[0], values[1]);
  for (std::size_t i = 2; i < values.size(); ++i) {
    values_.opened(result);
    result = values_.opened(expressions_.compare(entry_->op, values[i - 1], values[i]), Join::series);
  }
  return result;
}

/// The lesser or the greater of two values that have been unified.
Value StandardFunctions::outermost(Op op, const Value& a, const Value& b) {
  if (!a.type->is_simple())
    throw Problem("{} takes numbers, times or strings, not {}", name_, described(a, emit_.memory()));
  if (a.kind() != Kind::string) return expressions_.operate(op, *a.type, a, b);
  return choose(values_.loaded(expressions_.compare(op == Op::minimum ? Op::greater : Op::less, a, b)),
                {a, b});
}

Value StandardFunctions::extreme() {
  std::vector<Value> values = arguments(nullptr);
  values_.unify(values, wanted_);
  Value result = values.front();
  for (const Value& next : std::span(values).subspan(1)) result = outermost(entry_->op, result, next);
  return result;
}

Value StandardFunctions::limit() {
  std::vector<Value> values = arguments(nullptr);
  values_.unify(values, wanted_);
  return outermost(Op::minimum, outermost(Op::maximum, values[0], values[1]), values[2]);
}

/// The arguments after the selector.
std::vector<Value> StandardFunctions::choices() {
  return arguments(wanted_ != nullptr && wanted_->kind == Kind::enumeration ? wanted_ : nullptr, 1);
}

Value StandardFunctions::select() {
  const Value choice = values_.copied(expressions_.input_value(type_stored_as(Type::bit), *given_.front()));
  return choose(choice, choices());
}

Value StandardFunctions::multiplex() {
  const Value choice = values_.copied(whole_argument(0, "the selector"));
  return choose(choice, choices());
}

Value StandardFunctions::choose(const Value& choice, std::vector<Value> values) {
  values_.unify(values, type_for_numbers(values));
  const Value& largest = *std::max_element(values.begin(), values.end(), [](const Value& a, const Value& b) {
    return a.type->size < b.type->size;
  });
  const DataType& type = *largest.type;
  const Offset size = type.kind == Kind::string || !type.is_simple() ? type.size : size_of(largest.storage);
  const Value result{&type, emit_.scratch(size), largest.storage};
  std::vector<Offset> places;
  for (Value one : values) {
    if (one.type->size < type.size) {
      const Value longer = values_.new_text(type.length(), type.storage == Type::wide_text);
      values_.assign(longer, std::exchange(one, longer));
    }
    places.push_back(one.offset);
  }
  if (choice.storage == Type::bit) {
    emit_.run(operations::select(), {choice.offset, places[0], places[1], result.offset, size});
  } else {
    emit_.run(operations::multiplex(),
              {choice.offset, static_cast<Offset>(places.size()),
               emit_.constant(places.data(), places.size() * sizeof(Offset)), result.offset, size});
  }
  return result;
}

Value StandardFunctions::move() { return values_.copied(arguments(wanted_).front()); }

Value StandardFunctions::absolute() {
  const Value given = arguments(nullptr).front();
  if (given.kind() != Kind::integer && given.kind() != Kind::real)
    throw Problem("ABS takes a number, not {}", described(given, emit_.memory()));
  const Type storage = size_of(given.storage) < 4 ? Type::i32 : given.storage;
  Value result = emit_.compute(*operations::typed(Op::absolute, storage), *given.type, storage,
                               {values_.stored_as(given, storage)});
  result.is_untyped = given.is_untyped;
  return result;
}

Value StandardFunctions::real() {
  const DataType* type = nullptr;
  const std::vector<Value> given = arguments(nullptr);
  const Value value = expressions_.real_operand(given.front(), type);
  if (type->storage == Type::f32) expressions_.warn_of_short_result(name_, wanted_);
  return expressions_.function_result(
      emit_.compute(*operations::real_function(name_), *type, Type::f64, {value}), given);
}

Value StandardFunctions::power() {
  const std::vector<Value> values = arguments(nullptr);
  const Value result = expressions_.power(values[0], values[1]);
  if (result.type->storage == Type::f32) expressions_.warn_of_short_result(name_, wanted_);
  return result;
}

Value StandardFunctions::shift() {
  std::vector values{expressions_.evaluate(*given_.front())};
  if (values.front().kind() != Kind::integer)
    throw Problem("{} takes a whole number, not {}", name_, described(values.front(), emit_.memory()));
  values_.unify(values, wanted_);
  const DataType& type = *values.front().type;
  Value bits = values_.stored_as(values.front(), type.storage);
  if (given_.back()->has_call) bits = values_.copied(bits);
  return emit_.compute(*operations::typed(entry_->op, type.storage), type, type.storage,
                       {bits, whole_argument(1, "the count")});
}

Value StandardFunctions::text() {
  const TextOp op = entry_->text_op;
  const std::size_t strings = op == TextOp::concat                ? given_.size()
                              : entry_->inputs.starts_with("IN1") ? 2
                                                                  : 1;
  const std::vector<Value> values = arguments(nullptr);
  const bool is_wide = values.front().storage == Type::wide_text;
  std::vector<Offset> places;
  Offset length = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    expressions_.blame(given_[i]->token, [&] {
      if (i >= strings) return places.push_back(values_.count(values[i], "this").offset);
      places.push_back(
          values_.text_argument(values_.converted(values[i], elementary(is_wide ? "WSTRING" : "STRING"))));
      length = std::min(length + values[i].type->length(), longest_string);
    });
  }
  const Form& form = operations::on_text(op, is_wide);
  if (op == TextOp::length || op == TextOp::find) {
    const Value number{&elementary("INT"), emit_.scratch(8), Type::i16};
    emit_.run(form, {places[0], op == TextOp::find ? places[1] : number.offset, number.offset});
    return number;
  }
  Value result = values_.new_text(length, is_wide);
  // More than two strings are joined two at a time, turn about in two buffers.
  Value spare = strings > 2 ? values_.new_text(length, is_wide) : result;
  for (std::size_t i = 1; i + 1 < strings; ++i) {
    emit_.run(form, {places[i - 1], places[i], values_.text_argument(result)});
    places[i] = values_.text_argument(result);
    std::swap(result, spare);
  }
  if (strings > 2) places.erase(places.begin(), places.end() - 2);
  places.push_back(values_.text_argument(result));
  places.resize(5);
  emit_.run(form, {places[0], places[1], places[2], places[3], places[4]});
  return result;
}

Value StandardFunctions::join_date() {
  const std::vector<Value> values = arguments(nullptr);
  const Value date = values_.cast(values_.converted(values[0], elementary("DATE")), elementary("DT"));
  const Value time = values_.cast(values_.converted(values[1], elementary("TOD")),
                                  values_.on_model(elementary_type("TIME")));
  return expressions_.arithmetic(Op::add, date, time, nullptr);
}

Value StandardFunctions::clock() {
  const Value now = Value::at(type_stored_as(Type::u64), emit_.scratch(8));
  emit_.run(operations::clock(), {now.offset});
  const DataType& time = values_.on_model(elementary_type("TIME"));
  return values_.cast(
      time.size == 8 ? expressions_.arithmetic(Op::multiply, now, values_.number(1'000'000), nullptr) : now,
      time);
}

Value StandardFunctions::address() {
  const Value variable = arguments(nullptr).front();
  if (!variable.has_address())
    throw Problem("ADR takes a variable or a device, and no constant or bit of a word");
  // The pointer can go on to the end of the devices' range.
  Value reached = variable;
  const auto device =
      emit_.program().model->address_at(variable.base == 0 ? variable.offset : variable.array.offset);
  if (device) {
    reached.base = nowhere;
    reached.array = {device->offset(), static_cast<Offset>(device->room()) * size_of(device->type())};
    emit_.refer(reached, Access::read_write, emit_.location, emit_.size());
  }
  const DataType& pointer = expressions_.compiler_.symbols.pointer_to(
      values_.rules().pointers_step_elements ? variable.type->innermost() : elementary("BYTE"));
  Value place = values_.address_of(variable, pointer);
  // Variables get their places only after all initial values are known.
  place.is_constant = false;
  return place;
}

Value StandardFunctions::size() {
  const Expr& argument = *given_.front();
  const bool may_be_type =
      argument.kind == Expr::Kind::name && !expressions_.is_declared(argument.token.text);
  const DataType* type = may_be_type ? expressions_.compiler_.symbols.type(argument.token.text) : nullptr;
  return values_.number((type != nullptr ? *type : expressions_.type_of(argument)).size);
}

}  // namespace hashigo::iec
