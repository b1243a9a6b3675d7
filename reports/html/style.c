#include "reports/html/html.h"

const char *const html_style[] = {
    /* Colours */
    ":root{color-scheme:light dark;--page:#fff;--panel:#f5f6f8;--ink:#1b1f24;--dim:#57606a;"
    "--rule:#d5dae0;--good:#116329;--good-bg:#dcf5e3;--bad:#a40e26;--bad-bg:#ffe3e1;"
    "--warn:#6f4a00;--warn-bg:#fff1c2;--info:#0a4fa8;--info-bg:#dcecff}",
    "@media(prefers-color-scheme:dark){:root{--page:#0f1318;--panel:#181e26;--ink:#e4e9ef;"
    "--dim:#9ba6b2;--rule:#333c47;--good:#74dd8f;--good-bg:#14331f;--bad:#ff9e96;"
    "--bad-bg:#471b1c;--warn:#f0cb66;--warn-bg:#3a2f0f;--info:#8cc2ff;--info-bg:#152d4d}}",
    ".plain{--fg:var(--dim);--bg:var(--panel)}.good{--fg:var(--good);--bg:var(--good-bg)}",
    ".bad{--fg:var(--bad);--bg:var(--bad-bg)}.warn{--fg:var(--warn);--bg:var(--warn-bg)}",
    ".info{--fg:var(--info);--bg:var(--info-bg)}",

    /* Text */
    "*{box-sizing:border-box}a{color:var(--info)}small,.dim,dt{color:var(--dim)}",
    "body{margin:0 auto;padding:1rem;max-width:64rem;background:var(--page);color:var(--ink);"
    "font:15px/1.5 system-ui,sans-serif;overflow-wrap:anywhere}",
    "header{padding:1rem 1.25rem;border-left:.5rem solid var(--fg);border-radius:.4rem;"
    "background:var(--bg)}header p{margin:0}",
    "h1{margin:0;font-size:1.8rem;color:var(--fg)}h2{margin:2rem 0 .5rem;font-size:1.25rem}",
    "h3,h4{margin:.5rem 0;font-size:1rem}h4{font-size:.9rem}ul{margin:.5rem 0;padding-left:1.2rem}",
    "code,pre{font:13px/1.45 ui-monospace,monospace}",
    "pre{margin:.5rem 0;padding:.5rem .75rem;border-radius:.3rem;background:var(--panel);"
    "white-space:pre-wrap}.command{user-select:all}",
    ".badge{padding:.1rem .5rem;border-radius:1rem;background:var(--bg);color:var(--fg);"
    "font-size:.85rem;font-weight:600;white-space:nowrap}",
    "dl{display:grid;grid-template-columns:max-content 1fr;gap:.1rem 1rem;margin:.5rem 0}",
    "dd{margin:0}summary{cursor:pointer}",
    ".card{margin:.6rem 0;padding:.6rem .9rem;border:1px solid var(--rule);border-radius:.4rem}",

    /* Tables */
    "table{width:100%;border-collapse:collapse}.scroll{overflow-x:auto}",
    "th,td{padding:.3rem .5rem;border-bottom:1px solid var(--rule);text-align:left;"
    "vertical-align:top}.scroll table{overflow-wrap:normal}",
    ".number{text-align:right;font-variant-numeric:tabular-nums;white-space:nowrap}",
    "#matrix{table-layout:fixed}#matrix th,#matrix td{padding:.5rem .3rem}",
    "#matrix small{display:block;padding-left:.5rem}",

    /* Campaigns */
    ".columns{display:grid;grid-template-columns:repeat(auto-fit,minmax(15rem,1fr));gap:0 2rem}",
    ".mix{display:grid;grid-template-columns:auto minmax(3rem,1fr) auto;gap:0 .6rem;"
    "align-items:center;font-size:.85rem}",
    ".mix i{height:.6rem;background:var(--info);border-radius:.1rem}",
    ".plot{display:block;width:100%;height:8rem;border:solid var(--dim);border-width:0 0 1px 1px}",
    ".plot polyline{fill:none;stroke:var(--info);stroke-width:2;vector-effect:non-scaling-stroke}",
    ".ends{display:flex;justify-content:space-between}",

    /* The heap, step by step */
    ".step{display:grid;grid-template-columns:minmax(0,2fr) minmax(0,3fr);gap:.2rem 1rem;"
    "align-items:center;padding:.3rem .5rem;border-top:1px solid var(--rule)}",
    ".step.fails{box-shadow:inset .25rem 0 var(--bad)}.step small{display:block}",
    ".heap{position:relative;height:2rem}.heap>*{position:absolute;top:0;height:100%}",
    ".arena{background:var(--panel);border:1px solid var(--dim)}",
    ".block{min-width:2px;border:1px solid var(--info);background:var(--info-bg);"
    "font:12px/1.1rem ui-monospace,monospace;text-align:center;overflow:hidden;white-space:nowrap}",
    ".block.offending{top:40%;height:75%;z-index:1;border:2px solid var(--bad);color:var(--bad);"
    "background:var(--bad-bg);font-weight:700;opacity:.92}.culprit{color:var(--bad)}",

    /* On a phone each row of the table becomes a list. */
    "@media(max-width:50rem){#matrix thead{display:none}#matrix,#matrix tbody,#matrix tr,"
    "#matrix th{display:block}#matrix td{display:flex;align-items:center;padding:.25rem .3rem}"
    "#matrix td:before{content:attr(data-property);width:6rem}.step{grid-template-columns:1fr}}",
    NULL,
};
