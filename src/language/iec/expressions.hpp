// Checks the types of expressions and writes their statements. Each method throws FileError, or
// AlreadyReported.
#pragma once

#include <span>

#include "language/iec/arguments.hpp"
#include "language/iec/compiler.hpp"

namespace hashigo::iec {

/// Throws Problem.
void require_aligned(const Address& address, const DataType& real);

class Expressions {
 public:
  Expressions(Compiler& compiler, const Scope& scope)
      : compiler_(compiler), emit_(compiler.emit), values_(compiler.values), scope_(scope) {}

  /// Where a division by zero or a bad BCD digit goes, if it is to leave the statement out.
  std::optional<Emitter::Label> abandon;
  /// In a rung, after a contact: an index out of range faults only if the rung conducts.
  bool is_in_rung = false;

  /// `wanted` is the type that it will be stored as, if that is known. It converts nothing.
  Value evaluate(const Expr& expr, const DataType* wanted = nullptr);
  /// Opens a block that conducts if it is TRUE.
  void condition(const Expr& expr);
  /// Something that can be written.
  Value target(const Expr& expr, Access access = Access::write);
  /// As those two, for a caller that tells the cross reference itself, or takes only a part.
  Value unreferred(const Expr& expr, const DataType* wanted = nullptr, Access access = Access::read);
  /// It writes no statement.
  const DataType& type_of(const Expr& expr);
  void assign(const Value& to, const Expr& value);
  /// As `assign`, but it keeps a subrange.
  void store(const Value& to, const Expr& value);
  /// What CheckRangeSigned or its like makes of a value for that type; nothing if it needs or has none.
  std::optional<Value> within_range(const DataType& type, const Value& value);
  /// Gives a variable an initial value that is no constant.
  void start_variable(const Declaration& declaration);
  std::int64_t constant_between(const Expr& expr, std::int64_t least, std::int64_t most);
  bool is_declared(std::string_view name);

  // These throw Problem. The result of a comparison may be an open block.
  Value arithmetic(operations::Op op, Value a, Value b, const DataType* wanted);
  Value compare(operations::Op op, const Value& a, const Value& b);

  /// A call as a statement. If there is `power`, it goes into the first BOOL input, and the first BOOL
  /// output, which this returns, comes out.
  std::optional<Value> call(const Expr& expr, const Value* power = nullptr);
  /// Whether it is a call of a block that leaves its first BOOL input to the rung.
  bool takes_power(const Expr& expr);
  bool is_function(std::string_view name) const;

  /// Puts a Problem that `action` throws at `token`.
  template <class Action>
  std::invoke_result_t<Action> blame(const Token& token, Action action) const {
    try {
      return action();
    } catch (const Problem& problem) {
      fail_at(locate(scope_.source, token.text), problem.what());
    }
  }

 private:
  friend class StandardFunctions;
  friend class LibraryCall;

  // In expressions.cpp.
  Value open(const Expr& expr, const DataType* wanted);
  Value value_of(const Expr& expr, const DataType* wanted);
  Value referred(const Expr& expr, const Value& value, Access access);
  Value literal(const Token& token);
  Value typed_literal(std::string_view text);
  Value unary(const Expr& expr, const DataType* wanted);
  Value binary(const Expr& expr, const DataType* wanted);
  Value logic(operations::Op op, const Value& left, const Expr& right, const DataType* wanted);
  Value operate(operations::Op op, const DataType& type, const Value& a, const Value& b);
  /// Closes the block that an operation which can fail has opened.
  void abandon_if_failed(bool may_fail);
  Value power(const Value& base, const Value& exponent);
  /// As an LREAL; the type of a real function's result goes in `result`.
  Value real_operand(const Value& value, const DataType*& result);
  /// A function of a REAL gives a REAL, although it is worked out with more digits. Those stay for a function
  /// of constants and whole numbers, which may be meant for an LREAL.
  Value function_result(const Value& exact, const std::vector<Value>& inputs);
  void warn_of_short_result(std::string_view function, const DataType* wanted);

  // In division.cpp.
  Value divide(const DataType& type, const Value& a, const Value& b);
  /// What the program's CheckDivReal or the like makes of it, if it has one.
  Value checked_divisor(const Value& divisor);

  // In unit_arithmetic.cpp.
  Value pointer_arithmetic(operations::Op op, const Value& pointer, const Value& other);
  Value time_arithmetic(operations::Op op, const Value& a, const Value& b);

  // In places.cpp.
  Value named(const Token& token, const DataType* wanted);
  Value image_value(std::string_view name);
  Value device(std::string_view name, const Token* suffix);
  Value part_of(const Value& owner, const Member& member);
  std::optional<Value> qualified(const Token& prefix, const Token& name);
  Value member(const Expr& expr);
  Value array_element(Value value, const Expr& index);
  Value element(const Expr& expr);
  Value global_value(const Token& token);
  Value global_value(const Member& global);
  Value bit_of(const Value& owner, const Expr& number);
  /// Whether it is LIBRARY.NAME, for a type or function of that name.
  bool has_library_prefix(const Expr& expr);
  Value enumeration_value(const DataType& type, std::string_view name);
  [[noreturn]] void refuse_unknown(std::string_view name);

  // In pointers.cpp.
  /// With `checks_only_start`, the caller must check the part that it uses.
  Value pointed_at(const Expr& expr, bool checks_only_start = false);
  Value reached_through(const Value& pointer, const DataType& type, bool checks_only_start = false);
  /// What a reference refers to; any other value as it is.
  Value followed(const Value& value);
  /// As `unreferred`, but of a reference it gives the reference itself.
  Value unfollowed(const Expr& expr);
  Value reference_to(const Expr& expr, const DataType& type);
  Value pointer_element(const Value& pointer, const Value& index);
  Value open_element(const Expr& array, const Value& start, const Value& index);
  /// How many elements an array has, and its first index.
  std::pair<Value, Value> extent_of(const Expr& expr, const DataType& array);
  /// REF, __ISVALIDREF, LOWER_BOUND and UPPER_BOUND; nothing for any other call.
  std::optional<Value> place_function(const Expr& expr);

  // In assignments.cpp.
  Value assignment(const Expr& expr);
  Value short_circuit(const Expr& expr);
  /// Calls the first of those functions that the program has, unless this is within one of their kind.
  std::optional<Value> implicit_check(std::initializer_list<std::string_view> names,
                                      const std::vector<Value>& inputs);

  // In calls.cpp.
  /// An argument that has been worked out. For an in-out, its value is the place of a variable of that type.
  struct Passed {
    Binding binding;
    Value value;
    const DataType* variable = nullptr;
  };
  Value function_value(const Expr& expr, const DataType* wanted);
  Value function_result(const Expr& expr, const DataType* wanted);
  void function_statement(const Expr& expr);
  std::optional<Value> call_function(const Expr& expr, const Unit& unit);
  std::optional<Value> call_block(const Expr& expr, const Value& instance, const Value* power);
  Arguments function_arguments(const Expr& expr);
  /// Gives ENO the value of EN, and goes to `off` unless that is on.
  void pass_enable(const Arguments& arguments, Emitter::Label off);
  Value input_value(const DataType& type, const Expr& argument);
  Value in_out_variable(const Member& pin, const Expr& argument);
  Passed work_out(const Binding& binding);
  void write_pin(const Value& owner, const Passed& passed);
  void read_outputs(const Value& owner, const std::vector<Binding>& bindings);
  void require_known(const Expr& callee);
  Value instance_for(const Expr& callee);

  Compiler& compiler_;
  Emitter& emit_;
  Values& values_;
  const Scope& scope_;
};

}  // namespace hashigo::iec
