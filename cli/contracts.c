#include "cli/contracts.h"

#include "reports/text.h"

#define ANNOTATION "(?:/\\*@(?:[^*]++|\\*(?!/))*+\\*/|//@[^\\n]*+)"

void contracts_remove(char **text)
{
    text_replace(text, "^ *" ANNOTATION " *\\n", "");
    text_replace(text, "\\s*" ANNOTATION, "");
    text_replace(text, "^#ifdef __FRAMAC__\\n(?:#include .*\\n|[^#\\n].*\\n|\\n)*#endif\\n", "");
}
