import { useService } from "../../support/service.js";
import { batchContract } from "./contract.js";

batchContract(useService({ FIGTEX_GRACE: "0" }));
