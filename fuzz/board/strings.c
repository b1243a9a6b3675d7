#include "fuzz/board/strings.h"

char *hp_find_character(const char *text, int character)
{
    for (; *text != (char)character; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

size_t hp_span(const char *text, const char *set, bool inside)
{
    size_t length = 0;
    while (text[length] && (hp_find_character(set, text[length]) != NULL) == inside)
        length++;
    return length;
}

static int folded(int character)
{
    return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
}

int hp_compare_texts(const char *left, const char *right, size_t most, bool in_any_case)
{
    for (size_t at = 0; at < most; at++) {
        int one = (unsigned char)left[at], other = (unsigned char)right[at];
        int difference = in_any_case ? folded(one) - folded(other) : one - other;
        if (difference || !one)
            return difference;
    }
    return 0;
}

bool hp_is_letter(int character)
{
    return folded(character) >= 'a' && folded(character) <= 'z';
}

bool hp_is_digit_in(int character, int base)
{
    if (hp_is_letter(character))
        return folded(character) - 'a' + 10 < base;
    return character >= '0' && character <= '9';
}
