#include "cli/prove/trust.h"

#include "cli/lines.h"

static bool add_lines(struct run *run, json_t *trust, const char *file, bool is_given)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) lines = lines_read(file, &error);
    if (!lines && (is_given || !g_error_matches(error, G_FILE_ERROR, G_FILE_ERROR_NOENT))) {
        run_error(run, "%s", error->message);
        return false;
    }
    for (guint i = 0; lines && i < lines->len; i++) {
        const struct line *line = lines->pdata[i];
        if (!g_regex_match_simple("^\\w+\\s+\\w+\\s+\\S", line->text, G_REGEX_RAW, 0)) {
            run_error(run, "%s:%u: expected a function, a clause and a reason", file, line->number);
            return false;
        }
        g_autofree char *reason = g_strjoinv(" ", line->words + 2);
        json_array_append_new(trust, json_pack("{s:o, s:o, s:o, s:o, s:i, s:b}", "function",
                                               results_text(line->words[0]), "clause",
                                               results_text(line->words[1]), "reason",
                                               results_text(reason), "file", results_text(file),
                                               "line", (int)line->number, "given", is_given));
    }
    return true;
}

json_t *trust_read(struct run *run, bool built_in, const char *given)
{
    json_auto_t *trust = json_array();
    g_autofree char *path = given ? g_canonicalize_filename(given, NULL) : NULL;
    bool read = (!built_in || add_lines(run, trust, "proofs/trusted.txt", false)) &&
                (!path || add_lines(run, trust, path, true));
    return read ? json_incref(trust) : NULL;
}

static void add_to_base(struct proof *proof, const char *subject, const char *what,
                        const char *reason, const json_t *place)
{
    json_auto_t *item = json_pack("{s:s, s:s, s:s, s:s, s:s, s:I}", "function", subject, "clause",
                                  what, "reason", reason, "text", text_at(place, "text"), "file",
                                  text_at(place, "file"), "line", integer_at(place, "line"));
    EACH_AT (listed, proof->entry, "trusted")
        if (json_equal(listed, item))
            return;
    json_array_append(json_object_get(proof->entry, "trusted"), item);
}

void trust_library(struct proof *proof, const char *function)
{
    if (function)
        add_to_base(proof, function, "library", "It meets Frama-C's contract for it.", NULL);
    else
        add_to_base(proof, "libc", "axioms", "Frama-C's account of the C library is consistent.",
                    NULL);
}

bool trust_claim(const struct prover *prover, struct proof *proof, const char *subject,
                 const char *what, const json_t *place)
{
    EACH (line, prover->trust) {
        if (!text_is(line, "function", subject) || !text_is(line, "clause", what))
            continue;
        json_object_set_new(line, "claimed", json_true());
        add_to_base(proof, subject, what, text_at(line, "reason"), place);
        return true;
    }
    return false;
}

bool trust_claim_clause(const struct prover *prover, struct proof *proof, const json_t *clause)
{
    const char *function = text_at(clause, "function");
    EACH_AT (name, clause, "names")
        if (trust_claim(prover, proof, function, json_string_value(name), clause))
            return true;
    return false;
}

void trust_find_stale(const struct prover *prover, struct proof *proof)
{
    EACH (line, prover->trust)
        if (!flag_at(line, "claimed") && flag_at(line, "given") == proof->subject->own)
            proof_problem(proof, "stale-trust", line, text_at(line, "function"),
                          "no proof needs to trust '%s'; remove the line", text_at(line, "clause"));
}
