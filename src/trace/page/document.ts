import { escapeMarkup } from "../../support/text.js";

/** The browser itself then refuses any request. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** An HTML file that needs no other, with the script and style of `page`. `body` is markup. */
export async function htmlDocument(
  page: "waves" | "report",
  title: string,
  body: string,
): Promise<string> {
  const { script, style } = (await import("#page-assets"))[page];
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escapeMarkup(title)}</title>
<style>${style}</style>
<body>
${body}
<script>${script}</script>
</html>
`;
}
