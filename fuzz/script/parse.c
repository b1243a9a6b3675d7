#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "fuzz/script/hash.h"
#include "fuzz/script/script.h"
#include "fuzz/script/text.h"

struct parser {
    const struct hp_dialect *dialect;
    struct hp_program *program;
    struct hp_error *error;
    const char *cursor;
    uint32_t line;
    bool started;         /* a line other than a comment has been read */
    size_t name_capacity; /* 0 or a power of two */
    uint32_t *numbers;    /* of the names, by their hashes; twice as many slots */
};

static bool at_end(struct parser *parser)
{
    hp_skip_blanks(&parser->cursor);
    return *parser->cursor == '\0' || *parser->cursor == '#';
}

static bool expected(struct parser *parser, const char *what)
{
    char excerpt[64];
    if (at_end(parser))
        return hp_refuse(parser->error, parser->line, "expected %s, but the line ends", what);
    return hp_refuse(parser->error, parser->line, "expected %s, not `%s`", what,
                     hp_excerpt(parser->cursor, excerpt));
}

static bool take_sign(struct parser *parser, char sign)
{
    if (at_end(parser) || *parser->cursor != sign)
        return false;
    parser->cursor++;
    return true;
}

/* Letters, digits and `extra`, starting with a letter or an underscore. */
static bool take_word(struct parser *parser, const char *extra, const char *what,
                      char word[HP_NAME_TEXT])
{
    if (at_end(parser) || !(isalpha((unsigned char)*parser->cursor) || *parser->cursor == '_'))
        return expected(parser, what);
    size_t length = 0;
    for (const char *at = parser->cursor;
         *at && (isalnum((unsigned char)*at) || strchr(extra, *at)); at++) {
        if (length == HP_NAME_TEXT - 1)
            return hp_refuse(parser->error, parser->line, "a word of more than %d characters",
                             HP_NAME_TEXT - 1);
        word[length++] = *at;
    }
    word[length] = '\0';
    parser->cursor += length;
    return true;
}

static bool take_keyword(struct parser *parser, const char *keyword)
{
    size_t length = strlen(keyword);
    if (at_end(parser) || strncasecmp(parser->cursor, keyword, length) != 0 ||
        isalnum((unsigned char)parser->cursor[length]) || parser->cursor[length] == '_')
        return false;
    parser->cursor += length;
    return true;
}

static bool take_number(struct parser *parser, const char *what, uint64_t most, uint64_t *number)
{
    if (at_end(parser) || !isdigit((unsigned char)*parser->cursor))
        return expected(parser, what);
    char excerpt[64];
    const char *wrong = hp_scan_number(&parser->cursor, number);
    if (wrong)
        return hp_refuse(parser->error, parser->line, "`%s` %s",
                         hp_excerpt(parser->cursor, excerpt), wrong);
    if (*number > most)
        return hp_refuse(parser->error, parser->line,
                         "%" PRIu64 " is over the limit of %" PRIu64 " for %s", *number, most,
                         what);
    return true;
}

static bool take_size(struct parser *parser, uint8_t *base, uint64_t *value)
{
    uint8_t minus;
    if (take_keyword(parser, "max")) {
        *base = minus = HP_MAX_MINUS;
    } else if (take_keyword(parser, "arena")) {
        *base = HP_ARENA_PLUS;
        minus = HP_ARENA_MINUS;
    } else if (take_keyword(parser, "largest")) {
        *base = HP_LARGEST_PLUS;
        minus = HP_LARGEST_MINUS;
    } else {
        return take_number(parser, "a size", UINT64_MAX, value);
    }
    bool less = take_sign(parser, '-');
    if (!less && (*base == HP_MAX_MINUS || !take_sign(parser, '+')))
        return true;
    if (!take_number(parser, "a number", UINT64_MAX, value))
        return false;
    if (less)
        *base = hp_proper_base(minus, *value);
    return true;
}

/* The slot that has this name's number, or else the empty one where that belongs. */
static uint32_t *slot_of_name(const struct parser *parser, const char *text)
{
    for (size_t at = hp_hash_text(HP_HASH_SEED, text, strlen(text));; at++) {
        uint32_t *slot = &parser->numbers[at & (2 * parser->name_capacity - 1)];
        if (*slot == HP_NO_NAME || strcmp(parser->program->names[*slot], text) == 0)
            return slot;
    }
}

static uint32_t find_name(const struct parser *parser, const char *text)
{
    return parser->numbers ? *slot_of_name(parser, text) : HP_NO_NAME;
}

static void make_room_for_names(struct parser *parser)
{
    struct hp_program *program = parser->program;
    size_t capacity = parser->name_capacity = parser->numbers ? 2 * parser->name_capacity : 16;
    program->names = hp_reallocate(program->names, capacity, sizeof(char *));
    parser->numbers = hp_reallocate(parser->numbers, 2 * capacity, sizeof(uint32_t));
    for (size_t at = 0; at < 2 * capacity; at++)
        parser->numbers[at] = HP_NO_NAME;
    for (uint32_t number = 0; number < program->name_count; number++)
        *slot_of_name(parser, program->names[number]) = number;
}

static uint32_t assign_name(struct parser *parser, const char *text)
{
    struct hp_program *program = parser->program;
    if (program->name_count == parser->name_capacity)
        make_room_for_names(parser);
    uint32_t *slot = slot_of_name(parser, text);
    if (*slot == HP_NO_NAME) {
        size_t bytes = strlen(text) + 1;
        *slot = program->name_count++;
        program->names[*slot] = memcpy(hp_reallocate(NULL, bytes, 1), text, bytes);
    }
    return *slot;
}

static bool take_operand(struct parser *parser, char kind, struct hp_step *step, size_t at)
{
    char word[HP_NAME_TEXT];
    switch (kind) {
    case HP_SIZE:
        return take_size(parser, &step->base[at], &step->value[at]);
    case HP_ALIGNMENT:
        return take_number(parser, "an alignment", UINT64_MAX, &step->value[at]);
    case HP_BLOCK:
        if (!take_word(parser, "_", "the name of a block", word))
            return false;
        step->value[at] = find_name(parser, word);
        return step->value[at] != HP_NO_NAME ||
               hp_refuse(parser->error, parser->line, "no earlier step assigns `%s`", word);
    default:
        return take_number(parser, "a number", UINT32_MAX, &step->value[at]);
    }
}

static bool parse_step(struct parser *parser, const char *result, const char *keyword)
{
    struct hp_step step = {.code = hp_dialect_find(parser->dialect, keyword), .line = parser->line};
    const struct hp_operation *operation = &parser->dialect->operations[step.code];
    if (!step.code)
        return hp_refuse(parser->error, parser->line, "`%s` is not an operation of this target",
                         keyword);
    if (hp_assigns(operation) && !result)
        return hp_refuse(parser->error, parser->line, "`%s` gives a block: write `NAME = %s ...`",
                         keyword, operation->name);
    if (!hp_assigns(operation) && result)
        return hp_refuse(parser->error, parser->line, "`%s` gives nothing to assign", keyword);
    for (size_t at = 0; operation->operands[at]; at++)
        if (!take_operand(parser, operation->operands[at], &step, at))
            return false;
    if (result)
        step.result = assign_name(parser, result);
    hp_program_append(parser->program, step);
    return true;
}

static bool parse_arena(struct parser *parser)
{
    struct hp_program *program = parser->program;
    if (program->arena_line || program->count)
        return hp_refuse(parser->error, parser->line, "`arena` comes once, before the first step");
    program->arena_line = parser->line;
    uint64_t number = 0;
    if (!take_number(parser, "the arena's size", HP_MAX_RANGE, &number))
        return false;
    program->arena.bytes = number;
    struct {
        const char *keyword;
        uint32_t *value;
        uint32_t most;
        bool seen;
    } settings[] = {{"offset", &program->arena.offset, HP_MAX_OFFSET, false},
                    {"dirt", &program->arena.dirt, UINT8_MAX, false},
                    {"reserve", &program->arena.reserve, hp_most_reserve(number), false}};
    while (!at_end(parser)) {
        size_t at = 0;
        while (!take_keyword(parser, settings[at].keyword))
            if (++at == sizeof settings / sizeof *settings)
                return expected(parser, "`offset`, `dirt` or `reserve`");
        if (settings[at].seen)
            return hp_refuse(parser->error, parser->line, "`%s` is given twice",
                             settings[at].keyword);
        settings[at].seen = true;
        if (settings[at].value == &program->arena.dirt && take_keyword(parser, "random"))
            number = HP_RANDOM_DIRT;
        else if (!take_number(parser, settings[at].keyword, settings[at].most, &number))
            return false;
        *settings[at].value = (uint32_t)number;
    }
    return true;
}

static bool parse_format(struct parser *parser)
{
    uint64_t format = 0;
    if (parser->started)
        return hp_refuse(parser->error, parser->line, "`format` comes before everything else");
    if (!take_number(parser, "a format number", UINT64_MAX, &format))
        return false;
    return format == HP_FORMAT ||
           hp_refuse(parser->error, parser->line,
                     "script format %" PRIu64 " is unknown: this release reads format %d", format,
                     HP_FORMAT);
}

static bool parse_statement(struct parser *parser)
{
    char first[HP_NAME_TEXT];
    char second[HP_NAME_TEXT];
    if (!take_word(parser, "_-", "a step", first))
        return false;
    if (take_sign(parser, '=')) {
        if (strchr(first, '-'))
            return hp_refuse(parser->error, parser->line, "a name cannot hold a hyphen: `%s`",
                             first);
        return take_word(parser, "_-", "an operation", second) && parse_step(parser, first, second);
    }
    if (strcasecmp(first, "format") == 0)
        return parse_format(parser);
    if (strcasecmp(first, "arena") == 0)
        return parse_arena(parser);
    return parse_step(parser, NULL, first);
}

static bool starts_with_keyword(const char *text, const char *keyword)
{
    if (strncasecmp(text, keyword, strlen(keyword)) != 0)
        return false;
    text += strlen(keyword);
    const char *end = text;
    hp_skip_blanks(&text);
    return text > end && *text != '=';
}

/* So that too long a script is refused before any of it is stored. */
static bool has_few_enough_steps(const struct hp_lines *lines, struct hp_error *error)
{
    uint32_t line = 1, steps = 0;
    for (const char *at = lines->next; at < lines->end; line++) {
        hp_skip_blanks(&at);
        if (at < lines->end && !strchr("#\r\n", *at) && !starts_with_keyword(at, "arena") &&
            !starts_with_keyword(at, "format") && ++steps > HP_MAX_STEPS)
            return hp_refuse(error, line, "more than the limit of %u steps", HP_MAX_STEPS);
        while (at < lines->end && *at != '\r' && *at != '\n')
            at++;
        at += 1 + (at + 1 < lines->end && at[0] == '\r' && at[1] == '\n');
    }
    return true;
}

bool hp_parse(const struct hp_dialect *dialect, uint8_t *bytes, size_t length,
              struct hp_program *program, struct hp_error *error)
{
    struct hp_lines lines;
    hp_program_clear(program);
    program->arena.bytes = HP_DEFAULT_ARENA;
    struct parser parser = {.dialect = dialect, .program = program, .error = error};
    bool good = hp_lines_open(&lines, bytes, length, error) &&
                (length <= HP_MAX_STEPS || has_few_enough_steps(&lines, error));
    while (good && (parser.cursor = hp_lines_next(&lines))) {
        parser.line = lines.number;
        if (at_end(&parser))
            continue;
        good = parse_statement(&parser) &&
               (at_end(&parser) || expected(&parser, "the end of the line"));
        parser.started = true;
    }
    free(parser.numbers);
    if (good && !program->arena_line && !program->count)
        return hp_refuse(error, 1, "the script has no arena and no step");
    return good;
}
