#include "text/code_pages.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "text/converter.hpp"
#include "text/encoding.hpp"

namespace hashigo {
namespace {

/// So many bytes of lines that are not ASCII are enough to judge by.
constexpr std::size_t sample_size = 4096;

// What a character adds to the case for its encoding.
constexpr int invalid = -50;
constexpr int rare = -10;
constexpr int unusual = 0;
constexpr int half_width_kana = 8;
constexpr int symbol = 10;
constexpr int common = 15;
constexpr int kana = 25;
constexpr int familiar = 15;

/// The characters of comments on machines: those that the scripts share, then simplified, traditional and
/// Japanese ones.
constexpr std::string_view familiar_characters =
    "的一二三四五六七八九十是不在有上下左右前后中大小高低快慢正反主副自手停止按行出入位置信警故障急限原光感器"
    "接"
    "指示速度定延秒分完成始束步序程控制模式工作件料水液油泵加升降送推回到放保持清零初化值量次常通用程能力源亮"
    "南北西人及或和第每等待打合夹松取物品皮孔心波率比校差表测子元配交流直走移平安全空真本目方向系使允令任何"
    "启动钮电机运转开关输时间计数灯红绿黄报复继阀门气缸温压传带达进设备状态号选择检过载热触线闪烁层楼车东个"
    "为与发脉冲频变给读写储总闭断错误试环结单双轴点当后缩紧显码据产风搅锁圈现级组经调准头无务从对应"
    "啟動鈕電機運轉開關輸時間計數燈紅綠黃報復繼閥門氣溫壓傳帶達進設備狀態號選擇檢測過載熱觸線閃爍層樓車東個"
    "為與發脈衝頻變給讀寫儲總閉斷錯誤試環結單雙軸點當後縮緊顯碼據產風攪鎖現級組經調準頭無馬夾鬆內箱鍵"
    "起転異検圧気発図読込終了昇搬非押釦弁扉赤青緑灯処理確認要求許可禁操盤信号回路連続歩戻端払供排";

constexpr bool within(unsigned code, unsigned first, unsigned last) { return code >= first && code <= last; }

int gbk_weight(unsigned code) {
  if ((code & 0xFFU) < 0xA1) return rare;
  if (within(code, 0xB0A1, 0xD7F9)) return common;
  if (within(code, 0xA1A1, 0xA3FE)) return symbol;
  return within(code, 0xD8A1, 0xF7FE) || within(code, 0xA4A1, 0xA9FE) ? unusual : rare;
}

int big5_weight(unsigned code) {
  if (within(code, 0xA440, 0xC67E)) return common;
  if (within(code, 0xA140, 0xA3BF)) return symbol;
  return within(code, 0xC940, 0xF9D5) ? unusual : rare;
}

int shift_jis_weight(unsigned code) {
  if (within(code, 0xA6, 0xDF)) return half_width_kana;
  if (within(code, 0x829F, 0x8396) || code == 0x815B) return kana;
  if (within(code, 0x889F, 0x9872)) return common;
  if (within(code, 0x8140, 0x829A)) return symbol;
  return within(code, 0x989F, 0xEAA4) || code < 0x100 ? unusual : rare;
}

struct CodePage {
  std::string_view name;
  /// Of the character with that code of one or two bytes.
  int (*weight)(unsigned code);
};

/// The first wins a tie.
constexpr std::array<CodePage, 3> code_pages{
    {{"GB18030", gbk_weight}, {"CP932", shift_jis_weight}, {"CP950", big5_weight}}};

unsigned byte_at(std::string_view bytes, std::size_t at) {
  return at < bytes.size() ? static_cast<unsigned char>(bytes[at]) : 0U;
}

int score(const CodePage& page, std::string_view bytes) {
  const Converter converter(page.name, utf8);
  int sum = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    unsigned code = byte_at(bytes, at);
    if (code < 0x80) continue;
    std::string_view rest = bytes.substr(at, 1);
    std::string character = converter.take(rest);
    if (character.empty()) {
      rest = bytes.substr(at, 2);
      character = converter.take(rest);
      if (!character.empty()) code = code << 8U | byte_at(bytes, ++at);
    }
    sum += character.empty() ? invalid : page.weight(code);
    if (character.size() == 3 && familiar_characters.find(character) != std::string_view::npos)
      sum += familiar;
  }
  return sum;
}

/// Its accented letters stand among plain ones, and its few signs beside a number or a space.
int western_score(std::string_view bytes) {
  int sum = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const unsigned code = byte_at(bytes, at);
    if (code < 0x80) continue;
    const unsigned before = byte_at(bytes, at - 1);
    const unsigned after = byte_at(bytes, at + 1);
    const auto is_letter = [](unsigned one) { return within(one | 0x20U, 'a', 'z'); };
    const bool is_sign =
        std::string_view("\x80\xB0\xB1\xB2\xB3\xB5").find(bytes[at]) != std::string_view::npos;
    const bool fits = code >= 0xC0 ? is_letter(before) || (is_letter(after) && before < 0x80)
                                   : is_sign && before < 0x80 && after < 0x80;
    sum += fits ? symbol + (code >= 0xC0 && !is_letter(before) ? 0 : symbol) : rare / 2;
  }
  return sum;
}

/// Two bytes of a code page often make a character of UTF-8, but seldom a letter that is in use.
bool is_unlikely(std::string_view character) {
  const unsigned code = code_point(character);
  return character.size() == 2 && !within(code, 0xA0, 0x17F) && !within(code, 0x386, 0x3CE) &&
         !within(code, 0x400, 0x45F) && !within(code, 0x5D0, 0x5EA) && !within(code, 0x621, 0x64A);
}

/// Of a very long line, enough whole characters from just before its first that is not ASCII.
std::string_view telling_part(std::string_view line) {
  constexpr std::size_t enough = 16 * sample_size;
  if (line.size() <= enough) return line;
  const auto first = std::ranges::find_if(line, [](char c) { return static_cast<unsigned char>(c) >= 0x80; });
  line = {first == line.begin() ? first : first - 1, line.end()};
  std::size_t size = 0;
  while (size < std::min(line.size(), enough)) size += first_character(line.substr(size)).size();
  return line.substr(0, size);
}

bool seems_utf8(std::string_view bytes) {
  const auto all = characters(bytes);
  if (std::any_of(all.begin(), all.end(), is_stray_byte)) return false;
  const auto wide = std::count_if(all.begin(), all.end(), [](auto one) { return one.size() > 1; });
  return wide < 2 || 2 * std::count_if(all.begin(), all.end(), is_unlikely) < wide ||
         score(code_pages.front(), bytes) < wide * (common + familiar / 2);
}

}  // namespace

bool is_surely_utf8(std::string_view line) {
  const auto all = characters(telling_part(line));
  const auto strays = std::count_if(all.begin(), all.end(), is_stray_byte);
  return std::count_if(all.begin(), all.end(), [](auto one) { return one.size() > 2; }) > 2 * strays;
}

std::string_view guess_encoding(std::string_view bytes) {
  std::string sample;
  while (!bytes.empty() && sample.size() < sample_size) {
    const std::string_view line = bytes.substr(0, bytes.find_first_of("\r\n"));
    if (!is_ascii(line) && !is_surely_utf8(line)) sample.append(telling_part(line)) += '\n';
    bytes.remove_prefix(std::min(line.size() + 1, bytes.size()));
  }
  if (seems_utf8(sample)) return utf8;
  sample.resize(std::min(sample.size(), 2 * sample_size));

  std::string_view best = "CP1252";
  int best_score = western_score(sample);
  for (const CodePage& page : code_pages) {
    const int own = score(page, sample);
    if (own <= best_score) continue;
    best = page.name;
    best_score = own;
  }
  return best;
}

}  // namespace hashigo
