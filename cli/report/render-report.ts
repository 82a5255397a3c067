import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { safeMarkup } from "../../schemas/data/safe-text.js";
import { packageFile } from "../../schemas/package-file.js";
import type { ReportData } from "./report-data.js";

/** The whole page. Its policy lets one script run and nothing load, whatever the data holds. */
export async function renderReport(data: ReportData): Promise<string> {
  const [script, style] = await Promise.all(
    ["js", "css"].map((kind) => readFile(packageFile(`dist/assets/report.${kind}`), "utf8")),
  );
  const hash = createHash("sha256").update(script).digest("base64");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${safeMarkup(data.title)} · basketflow</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript>This report draws itself with JavaScript, and needs no network.</noscript>
<script id="report-data" type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}
