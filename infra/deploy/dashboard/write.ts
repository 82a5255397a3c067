// Run by `npm run dashboard`.
import { writeFileSync } from "node:fs";
import { buildDashboard, DASHBOARD_FILE } from "./dashboard.js";

writeFileSync(DASHBOARD_FILE, JSON.stringify(buildDashboard(), null, 2));
