// Variables, types, and the units that a file is made of.

#include <fmt/core.h>

#include "language/iec/parser.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {

void read_file(const SourcePtr& source, bool is_list, Syntax& syntax, Diagnostics& diagnostics) {
  Parser(source, source->text(), is_list, diagnostics).file(syntax);
}

void Parser::file(Syntax& syntax) {
  Unit& loose = syntax.loose;
  const auto note_loose = [&] {
    if (loose.source) return;
    loose.source = source_;
    loose.token = token_;
  };
  while (token_.kind != Token::Kind::end) {
    const Token start = token_;
    try {
      if (at("TYPE")) {
        type_block(syntax);
      } else if (at_section()) {
        if (!at("VAR_GLOBAL")) note_loose();
        section(syntax, loose);
      } else if (at_any({"PROGRAM", "FUNCTION", "FUNCTION_BLOCK"})) {
        unit(syntax);
      } else if (at("CONFIGURATION")) {
        configuration(syntax);
      } else if (at_unit_boundary()) {
        fail(token_, fmt::format("{} closes nothing here", upper(token_.text)));
      } else if (at_any({"INTERFACE", "METHOD", "ACTION", "NAMESPACE"})) {
        const Token word = advance();
        while (token_.kind != Token::Kind::end && !advance().is("END_" + upper(word.text))) {
        }
        fail(word, fmt::format("{} is not emulated", upper(word.text)));
      } else if (is_list_) {
        note_loose();
        list(loose.list);
      } else if (!accept(";")) {
        note_loose();
        if (loose.source != source_ || !loose.list.empty()) {
          statements();
          fail(start,
               "the main program has begun in another file: put this inside PROGRAM NAME and END_PROGRAM");
        }
        for (Stmt& one : statements()) loose.code.push_back(std::move(one));
      }
    } catch (const FileError& error) {
      report(error);
      closers_.clear();
      recover(start);
    }
  }
}

bool Parser::at_section() const {
  return at_any({"VAR", "VAR_INPUT", "VAR_OUTPUT", "VAR_IN_OUT", "VAR_TEMP", "VAR_EXTERNAL", "VAR_GLOBAL"});
}

void Parser::section(Syntax& syntax, Unit& unit) {
  const Token opener = advance();
  Declaration common{.source = source_, .is_external = opener.is("VAR_EXTERNAL")};
  common.section = opener.is("VAR_INPUT")    ? Section::input
                   : opener.is("VAR_OUTPUT") ? Section::output
                   : opener.is("VAR_IN_OUT") ? Section::in_out
                   : opener.is("VAR_TEMP")   ? Section::temporary
                                             : Section::local;
  while (at_any({"CONSTANT", "RETAIN", "PERSISTENT", "NON_RETAIN"})) {
    const Token word = advance();
    common.is_constant = common.is_constant || word.is("CONSTANT");
    common.is_retained = common.is_retained || word.is("RETAIN") || word.is("PERSISTENT");
  }
  declarations(opener.is("VAR_GLOBAL") ? syntax.globals : unit.variables, common, "END_VAR");
  if (!accept("END_VAR")) fail(opener, fmt::format("this {} is not closed: add END_VAR", upper(opener.text)));
  accept(";");
}

void Parser::declarations(std::vector<Declaration>& list, const Declaration& common,
                          std::string_view closer) {
  while (!at(closer) && !at_unit_boundary() && !at_section() && !at("END_TYPE")) {
    if (accept(";")) continue;
    // A statement means that the closing word is missing.
    if (const Token next = peek();
        next.is(":=") || next.is("(") || (at_any({"IF", "CASE", "FOR", "WHILE"}) && !next.is(":")))
      return;
    const Token start = token_;
    Declaration made = common;
    std::vector<Token> names;
    try {
      do {
        names.push_back(name("a name"));
      } while (accept(","));
      if (accept("AT")) made.place = postfix();
      expect(":", "before the type");
      made.type = type();
      if (accept(":=")) made.initial = initial_value();
      if (made.type.kind != TypeSpec::Kind::structure && !at("END_TYPE"))
        expect(";", "to end the declaration");
    } catch (const FileError& error) {
      report(error);
      made.is_broken = true;
      recover(start);
    }
    for (const Token& one : names) {
      made.name = one;
      list.push_back(made);
    }
  }
}

TypeSpec Parser::type() {
  const Nesting nesting(*this);
  TypeSpec spec{.token = token_};
  if (accept("ARRAY")) {
    spec.kind = TypeSpec::Kind::array;
    expect("[", "to start the bounds");
    do {
      spec.sizes.push_back(range());
      if (spec.sizes.back().kind != Expr::Kind::range)
        fail(spec.sizes.back().token, "an array needs both its bounds, as in ARRAY[0..9]");
    } while (accept(","));
    expect("]", "to close the bounds");
    expect("OF", "before the type of the elements");
    spec.element.push_back(type());
  } else if (at("POINTER") && peek().is("TO")) {
    spec.kind = TypeSpec::Kind::pointer;
    advance();
    advance();
    spec.element.push_back(type());
  } else if (accept("STRUCT")) {
    spec.kind = TypeSpec::Kind::structure;
    declarations(spec.members, {.source = source_}, "END_STRUCT");
    if (!accept("END_STRUCT")) fail(spec.token, "this STRUCT is not closed: add END_STRUCT");
  } else if (accept("(")) {
    spec.kind = TypeSpec::Kind::enumeration;
    do {
      Expr& value = spec.sizes.emplace_back(Expr{Expr::Kind::input, name("a value's name")});
      if (accept(":=")) value.operands.push_back(expression());
    } while (accept(","));
    expect(")", "to close the values");
    if (elementary_type(token_.text) != nullptr) spec.element.push_back(type());
  } else {
    if (at_any({"REFERENCE", "UNION"})) fail(token_, fmt::format("{} is not emulated", upper(token_.text)));
    name("a type");
    if (at_any({"(", "["})) {
      if (!spec.token.is("STRING") && !spec.token.is("WSTRING"))
        fail(token_, "only a string has a length: for an array, write ARRAY[0..9] OF INT");
      const std::string_view closer = advance().is("(") ? ")" : "]";
      spec.sizes.push_back(expression());
      expect(closer, "to close the length");
    }
  }
  return spec;
}

Expr Parser::initial_value() {
  const Nesting nesting(*this);
  const Token start = token_;
  std::vector<Expr> items;
  if (accept("[")) {
    do {
      if (token_.kind != Token::Kind::integer || !peek().is("(")) {
        items.push_back(initial_value());
        continue;
      }
      Expr& repeat = items.emplace_back(Expr{Expr::Kind::repeat, token_});
      repeat.operands.push_back({Expr::Kind::literal, advance()});
      advance();
      if (!at(")")) repeat.operands.push_back(initial_value());
      expect(")", "to close the repetition");
    } while (accept(","));
    expect("]", "to close the values");
    return make(Expr::Kind::list, start, std::move(items));
  }
  std::string_view ahead = rest_;
  if (!at("(") || next_token(ahead).kind != Token::Kind::name || !next_token(ahead).is(":="))
    return expression();
  advance();
  do {
    Expr& field = items.emplace_back(Expr{Expr::Kind::input, name("the name of a part")});
    expect(":=", "before its value");
    field.operands.push_back(initial_value());
  } while (accept(","));
  expect(")", "to close the values");
  return make(Expr::Kind::fields, start, std::move(items));
}

void Parser::type_block(Syntax& syntax) {
  const Token opener = advance();
  declarations(syntax.types, {.source = source_}, "END_TYPE");
  if (!accept("END_TYPE")) fail(opener, "this TYPE is not closed: add END_TYPE");
  accept(";");
}

void Parser::unit(Syntax& syntax) {
  const Token opener = advance();
  Unit made{opener.is("PROGRAM")    ? Unit::Kind::program
            : opener.is("FUNCTION") ? Unit::Kind::function
                                    : Unit::Kind::block,
            source_, "", opener};
  try {
    made.token = name("a name");
    made.name = made.token.text;
    if (at_any({"EXTENDS", "IMPLEMENTS"}))
      fail(token_, fmt::format("{} is not emulated", upper(token_.text)));
    // A function's result is an output of its own name.
    if (made.kind == Unit::Kind::function && accept(":")) {
      Declaration& result = made.variables.emplace_back();
      result.source = source_;
      result.name = made.token;
      result.section = Section::output;
      result.type = type();
    }
    if (is_list_ && at(";")) next_line(token_.text.data());
    accept(";");
  } catch (const FileError& error) {
    report(error);
    next_line(previous_.text.data());
  }
  while (at_section()) {
    try {
      section(syntax, made);
    } catch (const FileError& error) {
      report(error);
    }
  }
  if (at_list()) {
    list(made.list);
  } else {
    made.code = statements();
  }
  const std::string closer = "END_" + upper(opener.text);
  const bool was_cut_off = token_.kind == Token::Kind::end && diagnostics_.has_errors();
  if (!accept(closer) && !was_cut_off)
    diagnostics_.error(locate(source_, opener.text),
                       fmt::format("this {} is not closed: add {}", upper(opener.text), closer));
  accept(";");
  if (!made.name.empty()) syntax.units.push_back(std::move(made));
}

}  // namespace hashigo::iec
