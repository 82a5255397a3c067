import { serveTasks } from "../../infra/thread-pool.js";
import { TASKS } from "../../mining/tasks.js";

export default serveTasks(TASKS);
