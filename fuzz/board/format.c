/* As much of snprintf as the harness's messages use. */
#include "fuzz/board/strings.h"

struct formatted {
    char *text;
    size_t room, length;
};

struct conversion {
    char padding, letter;
    size_t width, precision;
    bool is_wide; /* the number has 64 bits */
};

static void format_character(struct formatted *out, char character)
{
    if (out->length + 1 < out->room)
        out->text[out->length] = character;
    out->length++;
}

static void format_number(struct formatted *out, struct conversion conversion, uint64_t number)
{
    const char *alphabet = conversion.letter == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    unsigned base = conversion.letter == 'x' || conversion.letter == 'X' ? 16 : 10;
    char digits[20];
    size_t count = 0;
    if (conversion.letter == 'd' && (int64_t)number < 0) {
        format_character(out, '-');
        number = -number;
    }
    do
        digits[count++] = alphabet[number % base];
    while (number /= base);
    for (size_t filled = count; filled < conversion.width; filled++)
        format_character(out, conversion.padding);
    while (count)
        format_character(out, digits[--count]);
}

static size_t scan_count(const char **at)
{
    size_t count = 0;
    while (hp_is_digit_in(**at, 10))
        count = 10 * count + (size_t)(*(*at)++ - '0');
    return count;
}

/* Starts after the %, and stops at the letter. */
static struct conversion scan_conversion(const char **at, va_list *arguments)
{
    struct conversion conversion = {.padding = **at == '0' ? '0' : ' ', .precision = SIZE_MAX};
    conversion.width = scan_count(at);
    if (**at == '.' && (*at)[1] == '*') {
        *at += 2;
        conversion.precision = (size_t)va_arg(*arguments, int);
    } else if (**at == '.') {
        *at += 1;
        conversion.precision = scan_count(at);
    }
    size_t modifiers = hp_span(*at, "lzt", true);
    conversion.is_wide = modifiers == 2 || (modifiers && sizeof(size_t) == sizeof(uint64_t));
    *at += modifiers;
    conversion.letter = **at;
    return conversion;
}

static void format_argument(struct formatted *out, struct conversion conversion, va_list *arguments)
{
    if (conversion.letter == 's') {
        const char *text = va_arg(*arguments, const char *);
        for (size_t at = 0; text && at < conversion.precision && text[at]; at++)
            format_character(out, text[at]);
    } else if (!hp_find_character("duxX", conversion.letter)) {
        format_character(out, conversion.letter);
    } else if (conversion.is_wide) {
        format_number(out, conversion, va_arg(*arguments, uint64_t));
    } else {
        unsigned number = va_arg(*arguments, unsigned);
        format_number(out, conversion, conversion.letter == 'd' ? (uint64_t)(int)number : number);
    }
}

int hp_vformat(char *text, size_t room, const char *format, va_list arguments)
{
    struct formatted out = {text, room, 0};
    va_list rest;
    va_copy(rest, arguments);
    for (const char *at = format; *at; at++) {
        if (*at != '%') {
            format_character(&out, *at);
            continue;
        }
        at++;
        format_argument(&out, scan_conversion(&at, &rest), &rest);
    }
    va_end(rest);
    if (room)
        text[out.length < room ? out.length : room - 1] = '\0';
    return (int)out.length;
}

int hp_format(char *text, size_t room, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = hp_vformat(text, room, format, arguments);
    va_end(arguments);
    return length;
}
