"""The engines that improve a plan or prove a bound. Each declares the features that it knows."""
