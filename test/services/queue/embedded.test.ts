import { EmbeddedQueue } from "../../../services/queue/embedded.js";
import { queueContract } from "./contract.js";

queueContract(async () => new EmbeddedQueue());
