#include "language/files/token_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace hashigo::files {
namespace {

struct TokenCode {
  unsigned code;
  std::string_view name;
};

constexpr auto basic = std::to_array<TokenCode>({
    {0x00, "LD"},  {0x01, "LDI"}, {0x02, "LDP"}, {0x03, "LDF"}, {0x06, "OR"},   {0x07, "ORI"},
    {0x08, "ORP"}, {0x09, "ORF"}, {0x0C, "AND"}, {0x0D, "ANI"}, {0x0E, "ANDP"}, {0x0F, "ANDF"},
    {0x12, "MEP"}, {0x13, "MEF"}, {0x14, "INV"}, {0x18, "ORB"}, {0x19, "ANB"},  {0x1A, "MPS"},
    {0x1B, "MRD"}, {0x1C, "MPP"}, {0x20, "OUT"}, {0x21, "OUT"}, {0x23, "SET"},  {0x24, "RST"},
    {0x25, "PLS"}, {0x26, "PLF"}, {0x2C, "MC"},  {0x30, "MCR"}, {0x33, "FEND"}, {0x34, "END"},
});

/// By class and sub-code.
constexpr auto applied = std::to_array<TokenCode>({
    {0x4800, "BKCMP="},  {0x4801, "BKCMP<>"},  {0x4802, "BKCMP>"},  {0x4803, "BKCMP>="},
    {0x4804, "BKCMP<"},  {0x4805, "BKCMP<="},  {0x4806, "CMP"},     {0x4807, "DCMP"},
    {0x4808, "ZCP"},     {0x4809, "DZCP"},     {0x480A, "DECMP"},   {0x480B, "DEZCP"},
    {0x480C, "DBKCMP="}, {0x480D, "DBKCMP<>"}, {0x480E, "DBKCMP>"}, {0x480F, "DBKCMP>="},
    {0x4810, "DBKCMP<"}, {0x4811, "DBKCMP<="}, {0x4923, "$+"},      {0x4926, "BK+"},
    {0x4927, "BK-"},     {0x4928, "ADD"},      {0x4929, "DADD"},    {0x492A, "SUB"},
    {0x492B, "DSUB"},    {0x492C, "MUL"},      {0x492D, "DMUL"},    {0x492E, "DIV"},
    {0x492F, "DDIV"},    {0x4930, "DEADD"},    {0x4931, "DESUB"},   {0x4932, "DEMUL"},
    {0x4933, "DEDIV"},   {0x4934, "DBK+"},     {0x4935, "DBK-"},    {0x4A00, "INC"},
    {0x4A01, "DINC"},    {0x4A02, "DEC"},      {0x4A03, "DDEC"},    {0x4B00, "BCD"},
    {0x4B01, "DBCD"},    {0x4B02, "BIN"},      {0x4B03, "DBIN"},    {0x4B04, "INT"},
    {0x4B05, "DINT"},    {0x4B0A, "GRY"},      {0x4B0B, "DGRY"},    {0x4B0C, "GBIN"},
    {0x4B0D, "DGBIN"},   {0x4B0E, "NEG"},      {0x4B0F, "DNEG"},    {0x4B13, "DEBCD"},
    {0x4B14, "DEBIN"},   {0x4B15, "DENEG"},    {0x4C00, "MOV"},     {0x4C01, "DMOV"},
    {0x4C03, "$MOV"},    {0x4C04, "CML"},      {0x4C05, "DCML"},    {0x4C06, "BMOV"},
    {0x4C07, "FMOV"},    {0x4C08, "XCH"},      {0x4C09, "DXCH"},    {0x4C0B, "SWAP"},
    {0x4C0C, "SMOV"},    {0x4C0D, "DSWAP"},    {0x4C0E, "DFMOV"},   {0x4C0F, "DEMOV"},
    {0x4D00, "CJ"},      {0x4E01, "REF"},      {0x4E02, "REFF"},    {0x4E04, "DHSCS"},
    {0x4E06, "DHSCR"},   {0x4E08, "DHSZ"},     {0x4E09, "DHCMOV"},  {0x4E0A, "DHSCT"},
    {0x4F01, "WAND"},    {0x4F03, "WOR"},      {0x4F05, "WXOR"},    {0x4F09, "DAND"},
    {0x4F0B, "DOR"},     {0x4F0D, "DXOR"},     {0x5000, "ROR"},     {0x5001, "RCR"},
    {0x5002, "ROL"},     {0x5003, "RCL"},      {0x5004, "DROR"},    {0x5005, "DRCR"},
    {0x5006, "DROL"},    {0x5007, "DRCL"},     {0x5100, "SFR"},     {0x5101, "SFL"},
    {0x5106, "SFTR"},    {0x5107, "SFTL"},     {0x5108, "WSFR"},    {0x5109, "WSFL"},
    {0x510A, "SFWR"},    {0x510B, "SFRD"},     {0x5300, "SER"},     {0x5301, "DSER"},
    {0x5304, "DECO"},    {0x5305, "ENCO"},     {0x5307, "DIS"},     {0x5308, "UNI"},
    {0x530B, "WTOB"},    {0x530C, "BTOW"},     {0x5311, "SORT"},    {0x5313, "WSUM"},
    {0x5314, "DWSUM"},   {0x5319, "ZRST"},     {0x531A, "SUM"},     {0x531B, "DSUM"},
    {0x531C, "BON"},     {0x531D, "DBON"},     {0x531E, "MEAN"},    {0x531F, "DMEAN"},
    {0x5320, "ANS"},     {0x5322, "FLT"},      {0x5323, "DFLT"},    {0x5324, "SORT2"},
    {0x5325, "DSORT2"},  {0x5401, "CALL"},     {0x5503, "FINS"},    {0x5504, "FDEL"},
    {0x5600, "FROM"},    {0x5602, "TO"},       {0x5603, "DTO"},     {0x5608, "DFROM"},
    {0x5609, "RBFM"},    {0x560A, "WBFM"},     {0x5700, "PR"},      {0x5900, "BINDA"},
    {0x5901, "DBINDA"},  {0x5906, "DABIN"},    {0x5907, "DDABIN"},  {0x590C, "COMRD"},
    {0x590D, "LEN"},     {0x590E, "STR"},      {0x590F, "DSTR"},    {0x5910, "VAL"},
    {0x5911, "DVAL"},    {0x5915, "HEX"},      {0x5916, "RIGHT"},   {0x5917, "LEFT"},
    {0x5918, "MIDR"},    {0x5919, "MIDW"},     {0x591A, "INSTR"},   {0x591D, "ASCI"},
    {0x591E, "DESTR"},   {0x591F, "DEVAL"},    {0x5A08, "SQR"},     {0x5A0B, "RND"},
    {0x5A15, "DSQR"},    {0x5A16, "DESQR"},    {0x5A17, "DSIN"},    {0x5A18, "DCOS"},
    {0x5A19, "DTAN"},    {0x5A1A, "DEXP"},     {0x5A1B, "DLOGE"},   {0x5A1C, "DLOG10"},
    {0x5A1D, "DASIN"},   {0x5A1E, "DACOS"},    {0x5A1F, "DATAN"},   {0x5A20, "DRAD"},
    {0x5B00, "LIMIT"},   {0x5B01, "DLIMIT"},   {0x5B02, "BAND"},    {0x5B03, "DBAND"},
    {0x5B04, "ZONE"},    {0x5B05, "DZONE"},    {0x5D06, "TCMP"},    {0x5D07, "TZCP"},
    {0x5D08, "TADD"},    {0x5D09, "TSUB"},     {0x5D0A, "TRD"},     {0x5D0B, "TWR"},
    {0x5D0C, "HOUR"},    {0x5D0D, "DHOUR"},    {0x5D0E, "HTOS"},    {0x5D0F, "DHTOS"},
    {0x5D10, "STOH"},    {0x5D11, "DSTOH"},    {0x5E07, "PID"},     {0x5F02, "TKY"},
    {0x5F03, "DTKY"},    {0x5F04, "HKY"},      {0x5F05, "DHKY"},    {0x5F06, "DSW"},
    {0x5F07, "SEGD"},    {0x5F08, "SEGL"},     {0x5F09, "ARWS"},    {0x5F0A, "RS"},
    {0x5F0D, "CCD"},     {0x5F0E, "VRRD"},     {0x5F0F, "VRSC"},    {0x5F1B, "RD3A"},
    {0x5F1C, "WR3A"},    {0x5F1D, "RS2"},      {0x5F1E, "CRC"},     {0x5F1F, "IVCK"},
    {0x5F20, "IVDR"},    {0x5F21, "IVRD"},     {0x5F22, "IVWR"},    {0x5F23, "IVBWR"},
    {0x5F24, "ADPRW"},   {0x6100, "WDT"},      {0x6101, "DUTY"},    {0x610A, "ZPUSH"},
    {0x610B, "ZPOP"},    {0x6302, "TTMR"},     {0x6303, "STMR"},    {0x6304, "ROTC"},
    {0x6306, "SPD"},     {0x6307, "PLSY"},     {0x6308, "PWM"},     {0x6309, "MTR"},
    {0x630A, "DPLSY"},   {0x630B, "IST"},      {0x630C, "ABSD"},    {0x630D, "DABSD"},
    {0x630E, "INCD"},    {0x630F, "ALT"},      {0x6310, "RAMP"},    {0x6311, "PLSR"},
    {0x6313, "DPLSR"},   {0x6315, "DABS"},     {0x6316, "ZRN"},     {0x6317, "DZRN"},
    {0x6318, "PLSV"},    {0x6319, "DPLSV"},    {0x631A, "DRVI"},    {0x631B, "DDRVI"},
    {0x631C, "DRVA"},    {0x631D, "DDRVA"},    {0x631E, "EXTR"},    {0x631F, "DEXTR"},
    {0x6320, "DSZR"},    {0x6323, "POP"},      {0x6324, "SCL"},     {0x6325, "DSCL"},
    {0x632A, "SCL2"},    {0x632B, "DSCL2"},    {0x632E, "DSPD"},    {0x632F, "DTBL"},
    {0x6900, "DI"},      {0x6901, "EI"},       {0x6903, "IRET"},    {0x6A00, "FOR"},
    {0x6A01, "NEXT"},    {0x6A07, "SRET"},     {0x6C23, "STL"},     {0x6C24, "RET"},
});

constexpr auto devices = std::to_array<TokenCode>({
    {0x90, "M"},
    {0x98, "S"},
    {0x9C, "X"},
    {0x9D, "Y"},
    {0xA8, "D"},
    {0xAF, "R"},
    {0xC2, "T"},
    {0xC5, "C"},
    {0xCC, "Z"},
    {0xCD, "V"},
    {0xD0, "P"},
    {0xD1, "I"},
    {0xD2, "N"},
});

constexpr unsigned comparison = 0x40;
constexpr unsigned pulse_form = 0x02;
constexpr unsigned first_join = 0x10;
constexpr std::array<std::string_view, 3> joins{"LD", "AND", "OR"};
constexpr std::array<std::string_view, 6> relations{"=", "<>", ">", ">=", "<", "<="};

template <class Table>
std::string_view name_in(const Table& table, unsigned code) {
  const auto found =
      std::find_if(table.begin(), table.end(), [&](const TokenCode& one) { return one.code == code; });
  return found == table.end() ? "" : found->name;
}

}  // namespace

std::string mnemonic_of_token(std::string_view body) {
  if (body.empty()) return "NOP";
  // The second byte, if there is one, is the number of steps.
  const auto byte = [&](std::size_t at) -> unsigned { return static_cast<unsigned char>(body[at]); };
  if (body.size() <= 2) return std::string(name_in(basic, byte(0)));
  if (byte(0) == comparison) {
    if (body.size() != 4 || byte(2) >= 2 * relations.size() || byte(3) - first_join >= joins.size())
      return "";
    return fmt::format("{}{}{}", joins.at(byte(3) - first_join), byte(2) < relations.size() ? "" : "D",
                       relations.at(byte(2) % relations.size()));
  }
  std::string name(name_in(applied, byte(0) << 8U | byte(2)));
  if (body.size() == 3) return name;
  return body.size() == 4 && byte(3) == pulse_form && !name.empty() ? name + "P" : "";
}

std::string_view device_of_code(unsigned code) { return name_in(devices, code); }

std::string device_name(unsigned code, unsigned long number) {
  const std::string_view letter = device_of_code(code);
  if (letter == "X" || letter == "Y") return fmt::format("{}{:o}", letter, number);
  return fmt::format("{}{:0{}}", letter, number, letter == "I" ? 3 : 1);
}

std::vector<std::string> applied_mnemonics() {
  std::vector<std::string> names;
  for (const TokenCode& one : applied) names.emplace_back(one.name);
  return names;
}

}  // namespace hashigo::files
